#!/usr/bin/env python
"""Run a Notchbook command from the source tree."""

from fatigue_site.cli import main

if __name__ == "__main__":
    main()
