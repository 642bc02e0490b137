"""The constraints of each group, by name."""

from collections.abc import Iterator, Mapping

from decorum.errors import UnknownName
from decorum.expressions import did_you_mean, quoted
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem


class Groups(Mapping[str, tuple[Constraint, ...]]):
    """A group exists while it has a constraint. What is read from it does not change later."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def __getitem__(self, name: str) -> tuple[Constraint, ...]:
        groups = self._problem.groups
        if name not in groups:
            raise UnknownName(f"no group is named {quoted(name)}{did_you_mean(name, groups)}")
        return tuple(groups[name])

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._problem.groups))

    def __len__(self) -> int:
        return len(self._problem.groups)

    def __repr__(self) -> str:
        return repr(dict(self))
