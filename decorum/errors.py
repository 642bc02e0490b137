"""The exceptions that Decorum raises."""


class DecorumError(Exception):
    """The base of every error that Decorum raises on purpose."""


class ModelError(DecorumError):
    """A model was used in a way that has no meaning. The model is left as it was."""


class UnknownName(ModelError, KeyError):
    """Asked for by name or handle, but not there."""

    __str__ = ModelError.__str__


class CallbackError(ModelError):
    """A user's function misbehaved while the kernel was at work, so the kernel is rebuilt."""


class FormatError(DecorumError):
    """A file cannot be read. The message names the file, the place and the cause."""


class Unsupported(FormatError):
    """A file may be sound, but uses a part of its format that is not read, or passes a limit."""


class Inconsistent(DecorumError):
    """The answer needs a model that has a solution, and this one has none."""
