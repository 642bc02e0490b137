"""`python -m decorum`: the same as the `decorum` command."""

import sys

from decorum.cli import main

if __name__ == "__main__":
    sys.exit(main())
