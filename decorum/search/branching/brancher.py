"""The interface of a branching heuristic."""

from mypy_extensions import i64, mypyc_attr


@mypyc_attr(allow_interpreted_subclasses=True)
class Brancher:
    """Chooses decisions. It need not be complete: where it makes none, the next one is asked."""

    def decide(self) -> bool:
        """Make one decision, with `Kernel.decide`; False if there is none to offer."""
        raise NotImplementedError

    def note_failure(self) -> None:
        """Propagation has failed, and the trail still shows how."""

    def before_backtrack(self, level: i64) -> None:
        """The decisions above `level` are about to be undone."""
