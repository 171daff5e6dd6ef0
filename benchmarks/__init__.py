"""`python -m benchmarks [NAME...]`. Targets are ratios within one run, on simulated data."""

import os

# As in the product. Every contender gets the same single BLAS thread.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
