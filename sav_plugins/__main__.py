"""Runs the command line as ``python -m sav_plugins``."""

import sys

from sav_plugins.cli import main

if __name__ == "__main__":
    sys.exit(main())
