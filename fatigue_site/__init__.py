"""The Django project: settings, URLs and entry points."""

import os

# The matrices are small, so a thread on every core only slows the other requests down.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
