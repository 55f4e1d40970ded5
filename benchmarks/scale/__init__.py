"""The site's speed on an institute's archive: `python -m benchmarks.scale --help`."""
