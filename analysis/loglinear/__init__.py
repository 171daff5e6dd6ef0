"""Poisson log-linear models of tag recoveries: terms, sparse designs, fitting, inference."""
