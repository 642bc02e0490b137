"""Constraints on the word that a list spells. Each becomes an automaton."""

from __future__ import annotations

from decorum import expressions as dc
from decorum.expressions import ENUM, Expr
from decorum.formats.xcsp3 import syntax
from decorum.formats.xcsp3.parts import Parts, declared_values, require_length, tuples
from decorum.formats.xml_tree import Element, Malformed


def regular(node: Element, parts: Parts) -> Expr:
    """The list spells a path from the start state to a final state."""
    items = parts.terms(node.require("list"))
    start, finals = parts.text(node.require("start")), parts.text(node.require("final")).split()
    return dc.regular(items, _transitions(node, items, parts), start, finals)


def mdd(node: Element, parts: Parts) -> Expr:
    """The list spells a path from the root of the diagram to its terminal."""
    items = parts.terms(node.require("list"))
    arcs = _transitions(node, items, parts)
    tails, heads = {arc[0] for arc in arcs}, {arc[2] for arc in arcs}
    roots, terminals = sorted(tails - heads), sorted(heads - tails)
    if len(roots) != 1 or len(terminals) != 1:
        raise Malformed(f"needs one root and one terminal, not {len(roots)} and {len(terminals)}")
    return dc.regular(items, arcs, roots[0], terminals)


def _transitions(node: Element, items: list[Expr], parts: Parts) -> list[tuple[str, object, str]]:
    text = parts.text(node.require("transitions"))
    fields = [field.strip() for field in syntax.tuple_fields(text, 3, parts.budget)]
    symbolic = any(item.sort is ENUM for item in items)
    labels: dict[str, object] = {
        label: label if symbolic else syntax.integer(label) for label in dict.fromkeys(fields[1::3])
    }
    return [(fields[i], labels[fields[i + 1]], fields[i + 2]) for i in range(0, len(fields), 3)]


def stretch(node: Element, parts: Parts) -> Expr:
    """Each run of one value has a width in its range, and follows only the runs that it may."""
    items = parts.terms(node.require("list"))
    values = parts.integers(node.require("values"))
    part = node.require("widths")
    widths = [syntax.interval(word) for word in parts.words(part)]
    require_length(widths, len(values), part)
    if len(set(values)) != len(values):
        raise Malformed("a value is listed twice", node.require("values"))
    patterns = node.find("patterns")
    allowed = None
    if patterns is not None:
        pairs = tuples(parts.text(patterns), 2)
        allowed = {(syntax.integer(before), syntax.integer(after)) for before, after in pairs}

    # A state is a value and how far its run has got.
    arcs: list[tuple[object, int, object]] = [("start", value, (value, 1)) for value in values]
    finals: list[object] = ["start"]
    for value, (least, most) in zip(values, widths, strict=True):
        longest = min(most, len(items))
        parts.budget.spend_on_expressions((max(longest, 0) + 1) * len(values))
        following = [v for v in values if v != value and (allowed is None or (value, v) in allowed)]
        for width in range(1, longest + 1):
            if width < longest:
                arcs.append(((value, width), value, (value, width + 1)))
            if width >= least:
                finals.append((value, width))
                arcs += [((value, width), other, (other, 1)) for other in following]
    return dc.regular(items, arcs, "start", finals)


def precedence(node: Element, parts: Parts) -> Expr:
    """A value occurs only after the one listed before it; if `covered`, all of them occur."""
    items = parts.terms(node.body())
    domain = declared_values(items)
    part = node.find("values")
    if part is None:
        parts.budget.spend(domain.size)
        values, covered = list(domain), False
    else:
        values, covered = parts.integers(part), part.flag("covered")
    if len(set(values)) != len(values):
        raise Malformed("a value is listed twice", part)
    if not values:
        return dc.as_expr(True)
    if domain.size <= 2 * len(values) + 8:
        listed = set(values)
        free = [value for value in domain if value not in listed]
    else:
        # One letter stands for all the values that are not listed.
        free = [max(values) + 1]
        items = [dc.if_then_else(item.isin(values), item, free[0]) for item in items]

    # A state is how many of the values have occurred.
    states = range(min(len(values), len(items)) + 1)
    parts.budget.spend_on_expressions(len(states) * (len(states) + len(free)))
    arcs = [(seen, value, seen) for seen in states for value in free + values[:seen]]
    arcs += [(seen, values[seen], seen + 1) for seen in states if seen < len(values)]
    return dc.regular(items, arcs, 0, [len(values)] if covered else states)
