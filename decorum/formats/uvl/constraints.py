"""UVL's constraints as expressions. One that reaches into repeated features holds in each instance.

The instances that count are the selected ones, and the first in any case, so that `[1..2]` with
one instance means what a plain feature does.
"""

from functools import partial

from decorum.errors import ModelError
from decorum.expressions import Expr, all_of, any_of, as_expr
from decorum.formats.features.logic import JUNCTIONS, condition
from decorum.formats.infix import Node, Walk, run
from decorum.formats.tokens import shown
from decorum.formats.uvl.arithmetic import Comparison
from decorum.formats.uvl.instances import Binding, suffixes
from decorum.formats.uvl.lexer import COMPARISONS
from decorum.formats.uvl.products import Products
from decorum.formats.uvl.symbols import AGGREGATES, Symbols
from decorum.formats.uvl.tree import Branch
from decorum.formats.uvl.values import Values

MAX_COPIES = 2_000_000
"""The terms that instances may add to the constraints of one file."""

_Repeats = tuple[Branch, ...]


class Constraints:
    """Reads the constraints of one file.

    Every combination of instances would be too many. "For each instance" is therefore pushed down
    to the smallest part of the formula that holds all the mentions of that feature (miniscoping).
    """

    def __init__(self, symbols: Symbols, values: Values) -> None:
        self._symbols = symbols
        self._values = values
        self._products = Products(symbols)
        self._copies = 0
        # Of the constraint in hand. Nodes are known by their ids.
        self._repeats: dict[int, _Repeats] = {}
        self._built: dict[tuple[object, ...], Expr] = {}

    def expression(self, formula: Node) -> Expr:
        """The Boolean that a constraint states."""
        if not self._symbols.tree.has_repeats:
            return run(condition(formula, partial(self._atom, {})))
        self._repeats, self._built = {}, {}
        mentions: list[tuple[_Repeats, _Repeats]] = []
        run(self._gather(formula, mentions))
        ranged = {repeat for needed, _ in mentions for repeat in needed}
        if mentions:
            ranged |= set.intersection(*(set(around) for _, around in mentions))
        for key, repeats in self._repeats.items():
            self._repeats[key] = tuple(repeat for repeat in repeats if repeat in ranged)
        return run(self._always(formula, True, {}))

    def _gather(
        self, node: Node, mentions: list[tuple[_Repeats, _Repeats]], is_value: bool = False
    ) -> Walk[_Repeats]:
        """The repeated features round what a node names, each after those round itself.

        `mentions` gets, for each name, those whose instance it needs to have a meaning, and those
        above it. A constant attribute needs none: it counts if any copy is selected.
        """
        symbols = self._symbols
        repeats: _Repeats = ()
        if node.op == "name" and is_value:
            owner, keys = reference = symbols.reference(node.token)
            is_constant = keys and reference not in self._values.survey.open
            repeats = owner.within
            mentions.append((() if is_constant else repeats, owner.outer))
        elif name := symbols.name(node):
            repeats = symbols.tree.branches[name].outer
            mentions.append((repeats, repeats))
        elif node.op == "()" and node.operands[0].token.text in AGGREGATES:
            repeats = symbols.aggregated(node).owner.outer
            mentions.append((repeats, repeats))
        else:
            for operand in node.operands[node.op == "()" :]:
                below = yield self._gather(operand, mentions, is_value or node.op in COMPARISONS)
                repeats = tuple(dict.fromkeys(repeats + below))
        self._spend(len(repeats))
        self._repeats[id(node)] = repeats
        return repeats

    def _always(self, node: Node, positive: bool, binding: Binding) -> Walk[Expr]:
        """That the node has this truth value in all the instances that the binding leaves open."""
        while node.op in ("(", "!"):
            node, positive = node.operands[0], positive == (node.op == "(")
        repeats = self._repeats[id(node)]
        key = (id(node), positive, *map(binding.get, repeats))
        if key not in self._built:
            self._spend(bool(repeats))
            unbound = [repeat for repeat in repeats if repeat not in binding]
            self._built[key] = yield from self._expand(node, positive, binding, unbound)
        return self._built[key]

    def _expand(
        self, node: Node, positive: bool, binding: Binding, unbound: list[Branch]
    ) -> Walk[Expr]:
        if not unbound:
            return (yield from condition(node, partial(self._atom, binding), positive))
        if node.op not in (*JUNCTIONS, "<=>"):
            return (yield from self._in_each(unbound[0], node, positive, binding))
        left, right = node.operands
        is_conjunction = node.op != "<=>" and (node.op == "&") == positive
        for repeat in () if is_conjunction else unbound:
            if repeat in self._repeats[id(left)] and repeat in self._repeats[id(right)]:
                return (yield from self._in_each(repeat, node, positive, binding))
        if node.op == "<=>":
            signs = [(False, positive), (True, not positive)]
        else:
            signs = [(positive != (node.op == "=>"), positive)]
        rules: list[Expr] = []
        for first, second in signs:
            sides = [(yield self._always(left, first, binding))]
            sides.append((yield self._always(right, second, binding)))
            rules += sides if is_conjunction else [any_of(sides)]
        return all_of(rules) if len(rules) > 1 else rules[0]

    def _in_each(self, repeat: Branch, node: Node, positive: bool, binding: Binding) -> Walk[Expr]:
        rules = []
        for index in range(1, repeat.instances + 1):
            inner = {**binding, repeat: index}
            rule = yield self._always(node, positive, inner)
            selected = self._values.selected[repeat.name + next(suffixes(repeat.within, inner))]
            rules.append(rule if index == 1 else any_of([~selected, rule]))
        return all_of(rules)

    def _atom(self, binding: Binding, node: Node) -> Expr:
        symbols, token = self._symbols, node.token
        self._spend(bool(binding))
        if node.op in COMPARISONS:
            comparison = Comparison(symbols, self._values, binding)
            holds = comparison.read(node, self._products)
            self._spend(comparison.size * symbols.tree.has_repeats)
            return holds
        if node.op != "name":
            raise symbols.error(f"expected a feature or a comparison at {shown(token)}", token)
        if token.text in ("true", "false") and not symbols.find(token.text):
            return as_expr(token.text == "true")
        feature = symbols.feature(token)
        suffix = next(suffixes(feature.outer, binding)) if feature.outer else ""
        return self._values.selected[feature.name + suffix]

    def _spend(self, copies: int) -> None:
        self._copies += copies
        if self._copies > MAX_COPIES:
            raise ModelError(f"instances expand this past the limit of {MAX_COPIES:,} terms")
