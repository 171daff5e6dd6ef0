"""Figures as plain Plotly dictionaries, drawn from a result's tables. The theme is added last."""
