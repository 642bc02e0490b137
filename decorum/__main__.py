"""`python -m decorum`: the same as the `decorum` command."""

from decorum.cli import run

if __name__ == "__main__":
    run()
