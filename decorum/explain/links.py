"""A proof as a summary sees it: facts linked to their premises, some told and the rest folded."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from decorum.explain import wording
from decorum.explain.citing import is_structure
from decorum.explain.known import Known
from decorum.explain.lines import Line
from decorum.explain.phrases import say
from decorum.explain.subjects import Statement
from decorum.expressions import BOOL, REAL, Expr, Variable, variables_of
from decorum.problem.constraint import Constraint


@dataclass(eq=False)
class Link:
    """With no fact, a contradiction."""

    fact: Expr | None
    words: str
    causes: list[Constraint]
    premises: list[Link]
    x: Variable | None = None  # if the fact is about one variable
    truth: bool | None = None  # if that is a plain Boolean
    is_denial: bool = False
    is_in_case: bool = False  # it rests on some other supposition
    searched: list[Variable] | None = None
    users: list[Link] = field(default_factory=list)

    @property
    def rules(self) -> list[Constraint]:
        return [each for each in self.causes if not is_structure(each)]

    @property
    def is_given(self) -> bool:
        """A pick, or the denial of the claim."""
        if self.premises or self.fact is None or self.searched is not None:
            return False
        is_pick = bool(self.rules) and all(len(each._variables) == 1 for each in self.causes)
        return self.is_denial or is_pick

    @property
    def is_boolean(self) -> bool:
        """Whether it reads as "A requires B" or "A excludes B"."""
        is_plain = self.fact is None or self.truth is not None
        return is_plain and all(each.truth is not None for each in self.premises)

    def as_chosen(self) -> str:
        """Its words, in which a Boolean is chosen or not."""
        if self.truth is None or self.x is None:
            return self.words
        return say("chosen" if self.truth else "not_chosen", x=self.x.label)

    def denial_words(self) -> str | None:
        """The opposite of its fact, where that can be said of one variable."""
        x = self.x
        if x is None or self.fact is None or x.sort is REAL or x.members or not x.starts_active:
            return None
        if self.truth is not None:
            return say("not_chosen" if self.truth else "chosen", x=x.label)
        others = Known([~self.fact]).domain(x)
        is_plain = 0 < others.size < x.declared.size
        return wording.whole(wording.values_words(x, others), x) if is_plain else None


def links_of(lines: list[Line], said: Mapping[Line, Statement], denial: Line) -> list[Link]:
    """`said` has the words of the lines that state the claim or its denial."""
    links: dict[Line, Link] = {}
    for line in lines:
        link = Link(None, "", sorted(line.causes, key=hash), [links[p] for p in line.premises])
        if line in said:
            link.fact, link.words = said[line]
            variables = variables_of(link.fact)
            link.x = variables[0] if len(variables) == 1 else None
            link.truth = _truth_of(link.fact)
        elif line.subject is not None:
            link.fact, link.words = line.subject.say(line.values)
            link.x, link.truth = line.subject.x, line.truth()
        link.words = wording.whole(
            link.words, link.x, "the_denial" if line is denial else "the_claim"
        )
        link.is_denial, link.searched = line is denial, line.searched
        link.is_in_case = line.refutes is not None or any(s is not denial for s in line.supposing)
        link.is_in_case |= any(each.is_in_case for each in link.premises)
        for premise in link.premises:
            premise.users.append(link)
        links[line] = link
    return list(links.values())


def _truth_of(fact: Expr) -> bool | None:
    truth = True
    while True:
        op, args = fact.op, fact.args
        if op == "not" or (op == "and" and len(args) == 1):
            fact, truth = args[0], truth != (op == "not")
        elif op in ("eq", "ne") and args[0].sort is BOOL and args[1].op == "const":
            if args[1].data not in (0, 1):
                return None
            fact, truth = args[0], truth == (bool(args[1].data) == (op == "eq"))
        else:
            is_plain = isinstance(fact, Variable) and fact.sort is BOOL and fact.starts_active
            return truth if is_plain else None


def folded(starts: Iterable[Link], told: Collection[Link]) -> tuple[list[Link], list[Link]]:
    """From these back to those that are told: the links passed on the way, and those reached."""
    seen = dict.fromkeys(starts)
    waiting = [link for link in seen if link not in told]
    while waiting:
        for premise in waiting.pop().premises:
            if premise not in seen:
                seen[premise] = None
                waiting += [] if premise in told else [premise]
    return [each for each in seen if each not in told], [each for each in seen if each in told]
