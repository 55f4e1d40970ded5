"""Server time on an institute's archive: `python -m benchmarks.scale --help`."""
