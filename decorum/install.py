"""What the build recorded about this installation."""

import os
import warnings


def warn_if_no_compiler() -> None:
    """Say that the install fell back to the interpreter; pip hides the build's own message."""
    record = os.path.join(os.path.dirname(__file__), "build.json")
    if not os.path.exists(record):
        return
    import json

    with open(record, encoding="utf-8") as file:
        no_compiler = json.load(file)["no_compiler"]
    if no_compiler:
        warnings.warn(
            "Decorum was installed without a C compiler, so it runs interpreted and far slower. "
            "Install a C compiler and Python's headers, then reinstall it with --no-cache-dir.",
            RuntimeWarning,
            stacklevel=2,
        )
