"""What repair reads off a rule at the guesses: if it is broken, and where its output belongs."""

from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.rule import Rule
from decorum.kernel.rulebook import Rulebook
from decorum.kernel.store import Store
from decorum.kernel.variable import HELPER, Var


def binds(store: Store, rule: Rule) -> bool:
    return rule.guard_view == 0 or store.guess_of(rule.guard_view) >= rule.guard_value


def is_broken(store: Store, rule: Rule) -> bool:
    if rule.is_implied or not binds(store, rule):
        return False
    return rule.violation(store) > 0.0 if rule.is_wide else not rule.holds(store)


def output_guess(store: Store, rule: Rule, output: Var) -> i64:
    """The remaining value of a broken rule's output that is nearest to mending the rule."""
    is_hinted = output.has_start and output.is_unsettled and output.slot != HELPER
    if store.is_fixed(output) or (is_hinted and not rule.is_wide):
        return output.guess
    if rule.guard_view >> 1 == output.cell:
        failing = rule.guard_value - 1
        return store.nearest(output, -failing if rule.guard_view & 1 else failing)
    guess = output.guess
    value = rule.output_value(store, output)
    if value != guess:
        return store.nearest(output, value)
    index = -1 if rule.is_wide else output.next_index(0)
    while index >= 0 and value == guess:
        output.guess = output.value_at(index)
        if rule.holds(store):
            value = output.guess
        index = output.next_index(index + 1)
    output.guess = guess
    return value


def is_total(book: Rulebook, variable: Var) -> bool:
    """Whether a wide rule defines it, so that to hold it would be to hold very many others."""
    if variable.definitions:
        for rule in variable.wide_rules:
            if book.rules[rule].is_wide and book.rules[rule].output is variable:
                return True
    return False


def width(rule: Rule) -> i64:
    """The number of places that `variable_at` has."""
    if isinstance(rule, Clause):
        return len(rule.atoms) >> 1
    return len(rule.scope) + (1 if rule.guard_view else 0)


def variable_at(store: Store, rule: Rule, place: i64) -> Var:
    """A variable of a clause, or of a propagator and its guard. It may be the constant."""
    if isinstance(rule, Clause):
        return store.owner[rule.atoms[2 * place] >> 1]
    return rule.scope[place] if place < len(rule.scope) else store.owner[rule.guard_view >> 1]
