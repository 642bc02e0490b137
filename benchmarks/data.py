"""Where the public instances are. They are not part of the repository."""

import os
from pathlib import Path


def add_data_option(parser):
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("DECORUM_DATA") or None,
        metavar="FOLDER",
        help="the public instances (default: $DECORUM_DATA)",
    )


def data_folder(parser, options):
    """The folder, for a command that cannot do without it."""
    if options.data is None:
        parser.error("give the folder of the public instances, with --data or DECORUM_DATA")
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    return options.data
