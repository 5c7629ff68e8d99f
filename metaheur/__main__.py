"""Run the command line with `python -m metaheur`."""

import sys

from metaheur.cli import main

if __name__ == "__main__":
    sys.exit(main())
