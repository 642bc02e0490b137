"""Each of CPMpy's operators and global constraints as an expression, with no extra variable.

A builder gets CPMpy's node, and its arguments with every subexpression already translated.
"""

import operator
from collections.abc import Callable
from functools import reduce
from itertools import accumulate, combinations, pairwise
from typing import Any

from cpmpy.expressions.utils import STAR

import decorum as dc
from decorum.expressions import Expr, as_expr, total
from decorum.formats.xcsp3.functional import quotient, remainder

Builder = Callable[..., Any]


def _plain(build: Builder) -> Builder:
    return lambda node, *args: build(*args)


def _on_terms(build: Builder) -> Builder:
    return lambda node, *args: build(*map(as_expr, args))


def _on_list(build: Builder) -> Builder:
    return lambda node, *args: build(args)


def _chain(compare: Builder) -> Builder:
    return lambda node, *args: dc.all_of(compare(a, b) for a, b in pairwise(args))


def _flat(items: Any) -> list[Any]:
    return [leaf for item in items for leaf in (_flat(item) if isinstance(item, list) else [item])]


def _nd_element(node: Any, array: Any, *indices: Expr) -> Expr:
    place = indices[0]
    for index, length in zip(indices[1:], node.args[0].shape[1:], strict=True):
        place = place * length + index
    return dc.element(_flat(array), place)


def _different_except(items: list[Any], excepted: list[int]) -> Expr:
    pairs = combinations([(x, x.isin(excepted)) for x in map(as_expr, items)], 2)
    return dc.all_of((a != b) | is_excepted for (a, is_excepted), (b, _) in pairs)


def _values_except(items: list[Any], excepted: list[int]) -> Expr:
    return dc.n_values([*items, *excepted]) - len(set(excepted))


def _short_table(items: list[Any], rows: list[Any]) -> Expr:
    return dc.table(items, [[dc.ANY if cell == STAR else cell for cell in row] for row in rows])


def _regular(node: Any, items: list[Any], _: Any, start: Any, accepting: list[Any]) -> Any:
    moves = [(state, value, to) for (state, value), to in node.trans_dict.items()]
    if start not in node.node_map:
        return not items and start in accepting
    return dc.regular(items, moves, start, accepting)


def _mdd(node: Any, items: list[Any]) -> Expr:
    moves = [(at, value, to) for at, edges in node.mapping.items() for value, to in edges.items()]
    return dc.regular(items, moves, node.root_node, [to for _, _, to in moves])


def _precedence(items: list[Any], values: list[int]) -> Expr:
    rules = []
    for first, second in pairwise(values):
        seen = accumulate((x == first for x in items), operator.or_, initial=False)
        rules += [dc.implies(x == second, was) for x, was in zip(items, seen, strict=False)]
    return dc.all_of(rules)


def _cardinality(node: Any, items: list[Any], values: list[int], counts: list[Any]) -> Expr:
    wanted = dict(zip(values, counts, strict=True))
    rules = [n == wanted[v] for v, n in zip(values, counts, strict=True) if n is not wanted[v]]
    rules += [as_expr(x).isin(values) for x in items if node.closed]
    return dc.all_of([dc.cardinality(items, wanted), *rules])


def _reservoir(starts: Any, demands: Any, least: int, most: int, present: Any = None) -> Expr:
    events = list(zip(starts, demands, present or [True] * len(starts), strict=True))
    levels = [
        total(demand * dc.all_of([is_present, at <= now]) for at, demand, is_present in events)
        for now in starts
    ]
    return dc.all_of((level >= least) & (level <= most) for level in levels)


def _amounts(given: list[Any], present: list[Any], rules: list[Any]) -> list[Any]:
    """Durations or demands. CPMpy's tasks, where present, rule out negative ones."""
    amounts = []
    for amount, is_present in zip(map(as_expr, given), present, strict=True):
        if amount.op != "const" or amount.data < 0:
            rules.append(dc.implies(is_present, amount >= 0))
        amounts.append(max(amount.data, 0) if amount.op == "const" else amount)
    return amounts


def _tasks(node: Any, starts: list[Any], lengths: list[Any], *others: Any) -> Expr:
    """The other arguments are [ends], [demands, capacity] and [presences]."""
    rest = list(others)
    is_optional = node.name.endswith("_optional")
    present = rest.pop() if is_optional else [True] * len(starts)
    resource = [rest.pop(), rest.pop()] if node.name.startswith("cumulative") else None
    tasks = zip(present, starts, lengths, rest[0], strict=True) if rest else ()
    rules = [dc.implies(is_present, start + n == end) for is_present, start, n, end in tasks]
    lengths = _amounts(lengths, present, rules)
    sizes = lengths if resource is None else _amounts(resource[1], present, rules)
    if is_optional:
        sizes = [dc.if_then_else(p, size, 0) for p, size in zip(present, sizes, strict=True)]
    if resource is None:
        return dc.all_of([*rules, dc.no_overlap(starts, sizes)])
    return dc.all_of([*rules, dc.cumulative(starts, lengths, sizes, resource[0])])


def _lex_at_most(a: Any, b: Any) -> Expr:
    return dc.lex_less(a, b, strict=False)


BUILDERS: dict[str, Builder] = {
    "boolval": _plain(bool),
    "==": _plain(operator.eq),
    "!=": _plain(operator.ne),
    "<": _plain(operator.lt),
    "<=": _plain(operator.le),
    ">": _plain(operator.gt),
    ">=": _plain(operator.ge),
    "and": _on_list(dc.all_of),
    "or": _on_list(dc.any_of),
    "->": _plain(dc.implies),
    "not": _on_terms(operator.invert),
    "xor": lambda node, *args: reduce(operator.xor, args) if args else False,
    "ite": _plain(dc.if_then_else),
    "sum": _on_list(total),
    "wsum": _plain(lambda weights, items: total(map(operator.mul, weights, items))),
    "sub": _plain(operator.sub),
    "-": _plain(operator.neg),
    "mul": _plain(operator.mul),
    "div": _on_terms(quotient),
    "mod": _on_terms(remainder),
    "pow": _on_terms(operator.pow),
    "abs": _plain(abs),
    "min": _on_list(dc.minimum),
    "max": _on_list(dc.maximum),
    "element": _plain(dc.element),
    "nd_element": _nd_element,
    "count": _plain(dc.count),
    "among": _plain(lambda items, values: total(as_expr(x).isin(values) for x in items)),
    "nvalue": _on_list(dc.n_values),
    "nvalue_except": _plain(lambda items, value: _values_except(items, [value])),
    "indomain": _plain(lambda item, values: as_expr(item).isin(values)),
    "alldifferent": _on_list(dc.all_different),
    "alldifferent_except_n": _plain(_different_except),
    "alldifferent_except_0": _plain(_different_except),
    "allequal": _chain(operator.eq),
    "allequal_except_n": _plain(lambda items, values: _values_except(items, values) <= 1),
    "increasing": _chain(operator.le),
    "decreasing": _chain(operator.ge),
    "strictly_increasing": _chain(operator.lt),
    "strictly_decreasing": _chain(operator.gt),
    "lex_less": _plain(dc.lex_less),
    "lex_lesseq": _plain(_lex_at_most),
    "lex_chain_less": _chain(dc.lex_less),
    "lex_chain_lesseq": _chain(_lex_at_most),
    "table": _plain(dc.table),
    "negative_table": _plain(lambda items, rows: dc.table(items, rows, forbidden=True)),
    "short_table": _plain(_short_table),
    "regular": _regular,
    "mdd": _mdd,
    "circuit": _on_list(dc.circuit),
    "inverse": _plain(dc.inverse),
    "precedence": _plain(_precedence),
    "gcc": _cardinality,
    **dict.fromkeys(("reservoir", "reservoir_optional"), _plain(_reservoir)),
    **dict.fromkeys(("cumulative", "cumulative_optional"), _tasks),
    **dict.fromkeys(("no_overlap", "no_overlap_optional"), _tasks),
}


def conditions(node: Any, *args: Any) -> list[Expr]:
    """Where a partial function is defined, leaving out what declared bounds settle."""
    if node.name in ("div", "mod"):
        divisor = as_expr(args[1])
        low, high = _bounds(divisor)
        return [divisor != 0] if low <= 0 <= high else []
    if node.name not in ("element", "nd_element"):
        return []
    lengths = [len(args[0])] if node.name == "element" else node.args[0].shape
    return [
        index.isin(range(length))
        for index, length in zip(map(as_expr, args[1:]), lengths, strict=True)
        if _bounds(index)[0] < 0 or _bounds(index)[1] >= length
    ]


def _bounds(term: Expr) -> tuple[float, float]:
    if isinstance(term, dc.Variable):
        return term.declared.min, term.declared.max
    return (term.data, term.data) if term.op == "const" else (-float("inf"), float("inf"))
