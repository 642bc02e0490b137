"""Every phrase of an explanation, in one table that can be translated."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MutableMapping

from decorum.errors import ModelError, UnknownName
from decorum.expressions import did_you_mean, quoted

_ENGLISH = {
    # Lists
    "and": "{most} and {last}",
    "or": "{most} or {last}",
    "others": "{count} others",
    "range": "{first} to {last}",
    "of_array": "{count} variables of {name}",
    "quoted": '"{name}"',
    "true": "true",
    "false": "false",
    # Facts
    "eq": "{x} is {value}",
    "ne": "{x} is not {value}",
    "le": "{x} is at most {value}",
    "ge": "{x} is at least {value}",
    "lt": "{x} is less than {value}",
    "gt": "{x} is more than {value}",
    "between": "{x} is between {low} and {high}",
    "all_are": "{xs} are {value}",
    "one_of_many": "{x} is one of {count} values",
    "none_of_many": "{x} is none of {count} values",
    "has_a_value": "{x} has a value",
    "needed": "{x} is needed",
    "not_needed": "{x} is not needed",
    "scheduled": "{x} is scheduled",
    "not_scheduled": "{x} is not scheduled",
    "start_of": "the start of {x}",
    "end_of": "the end of {x}",
    "lasts": "{x} lasts {value}",
    "if_needed": "{fact}, if needed",
    "if_member": "{fact} if {x} is {member}",
    "both": "{first}, and {second}",
    "holds": "{x} holds",
    "does_not_hold": "{x} does not hold",
    # Headlines
    "must_eq": "{x} must be {value}",
    "must_ne": "{x} cannot be {value}",
    "must_le": "{x} must be at most {value}",
    "must_ge": "{x} must be at least {value}",
    "must_lt": "{x} must be less than {value}",
    "must_gt": "{x} must be more than {value}",
    "must_holds": "{x} must hold",
    "must_does_not_hold": "{x} cannot hold",
    "no_solution": "There is no solution",
    "vacuous": "{headline}, since there is no solution at all",
    # Steps
    "contradiction": "a contradiction",
    "suppose": "suppose {fact}",
    "if_then": "if {condition}, then {fact}",
    "given": "given {rules}",
    "from": "from {steps}",
    "with": "with:",
    "impossible": "{step} is impossible",
    "declared": "as declared",
    "by_search": "shown by a search over {xs}",
    "by_choice": "chosen",
    "uncalled": "nothing else calls for {xs}",
    # Summaries: what is given, and what follows
    "chosen": "{x} is chosen",
    "all_chosen": "{xs} are chosen",
    "not_chosen": "{x} is not chosen",
    "none_chosen": "{xs} are not chosen",
    "restricted": "{xs} is restricted",
    "all_restricted": "{xs} are restricted",
    "the_claim": "the claim holds",
    "the_denial": "the claim is false",
    "first_suppose": "Suppose {fact}",
    "then": "Then {fact}",
    "so": "so {fact}",
    "but": "But {fact}",
    "breaks": "that breaks {rules}",
    "cannot_be_met": "{rules} cannot be met",
    "cannot_be_met_given": "{rules} cannot be met, given {others}",
    "cannot_all_hold": "{rules} cannot all hold",
    "cannot_be": "that cannot be",
    "that_clashes": "That is a contradiction",
    "not_both": "That leaves no value for {x}",
    "and_so": "and {fact}",
    "as_declared": "{fact}, as declared",
    "heart": "It takes a search to show it, above all over {xs}",
    "meeting": "They clash over {xs}",
    "limits_from": "So little is left because of {rules}",
    "since": "since {fact}",
    "too_long": "The reason has {count} constraints, which the steps name",
    "too_long_one": "The reason is one constraint, which the steps name",
    # Summaries: rules on Booleans
    "requires": "{x} requires {y}",
    "require": "{x} require {y}",
    "it_requires": "It requires {y}",
    "it_excludes": "It excludes {y}",
    "they_require": "Together they require {y}",
    "they_exclude": "Together they exclude {y}",
    "which_requires": "which requires {y}",
    "which_is_required": "which {x} requires",
    "excludes": "{x} excludes {y}",
    "exclude": "{x} exclude {y}",
    "which_excludes": "which excludes {y}",
    "is_required": "{y} is required",
    "is_excluded": "{y} can never be chosen",
    "one_of_options": "one of {count} options",
    "one_of_children": "one of {count} options of {x}",
    "none_without": "none of them is possible without {xs}",
    "one_without": "only {y} is possible without {xs}",
    "those_choices": "those choices",
    "none_fits": "none of them is possible with {xs}",
    "none_left": "none of them is left",
    "one_fits": "only {y} is possible with {xs}",
    "one_left": "only {y} is left",
    # Summaries: sources
    "line": "line {numbers}",
    "lines": "lines {numbers}",
    "rule_at": "the rule at {place}",
    "rules_at": "the rules at {place}",
    "a_rule": "a rule",
    "a_rule_on": "a rule on {xs}",
    "rules": "{count} rules",
    "rules_on": "{count} rules on {xs}",
    "more_rules": "{count} more rules",
    "one_more_rule": "one more rule",
    "through": "through {count} rules",
    "like_it": "{count} rules like {name}",
    "counted_group": "the {count} rules of {name}",
    "with_rules": "{rule}, with {others}",
    "rivals": "rival options of {x}",
    # Summaries: arithmetic
    "if": "If {condition}, {fact}",
    "else": "Otherwise {fact}",
    "limit_for": "{limit} for {xs}",
    "over": "the total for {xs} is {sum}, over the limit of {limit}",
    "over_at_least": "the total for {xs} is at least {sum}, over the limit of {limit}",
    "not_under": "the total for {xs} is at least {sum}, but must be less than {limit}",
    "short": "the total for {xs} is at most {sum}, short of the required {limit}",
    "not_over": "the total for {xs} is at most {sum}, but must be more than {limit}",
    "too_few_values": "{count} variables ({xs}) must all differ, with only {room} values left",
    "too_few_combinations": "{count} combinations, such as that of {xs}, must all differ, with "
    "only {room} left",
    "one_value": "{xs} must differ, with only one value left",
    "overloaded": "{xs} need {sum} between {start} and {end}, where there is room for only {room}",
    "overloaded_by_one": "{xs} needs {sum} between {start} and {end}, with room for only {room}",
    "overloaded_at": "{xs} run together at {start} and need {sum}, over the capacity of {room}",
    "overlapping": "{xs} would overlap at {start}",
    "in_turn": "{xs} together would use {demands}, over the capacity of {limit}, and in turn they "
    "need {sum} between {start} and {end}, where there is room for only {room}",
    "ends_late": "{x} ends at {sum} or later, past the limit of {limit}",
    "bin": "bin {numbers}",
    "bins": "bins {numbers}",
    "overfull": "{xs} need {sum} in {bins}, where there is room for only {room}",
    "overfull_by_one": "{xs} needs {sum} in {bins}, where there is room for only {room}",
    "too_bulky": "{count} items ({xs}) are each of size {size} or more, and with loads of at most "
    "{limit} only {room} of them can go in {bins}",
    "underfull": "the load of {bins} must reach {need}, but what can go there makes only {sum}",
    "apart": "{last} must be at least {sum} more than {first}",
    "circle": "the order of {xs} runs in a circle, so {x} would be {sum} more than itself",
    "demand_and_supply": "{needs} call for {need} in all, but {limits} allow only {room}",
    "one_demand_and_supply": "{needs} calls for {need}, but {limits} allow only {room}",
    "demand_and_one_supply": "{needs} call for {need} in all, but {limits} allows only {room}",
    "one_demand_and_one_supply": "{needs} calls for {need}, but {limits} allows only {room}",
    "demand_and_rest": "{needs} call for {need} in all, but what is left ({xs}) gives only {room}",
    "demand_and_nothing": "{needs} call for {need} in all, but nothing is left to give it",
    "taken": "{fact}, of which at least {amount} go elsewhere",
    "elsewhere": "{fact}, and at most {amount} can come from elsewhere",
    # What a wish would take
    "wish_impossible": "It is impossible: {reason}",
    "wish_granted": "The solution already has it",
    "wish_free": "It is possible at no extra cost",
    "wish_costs": "It would cost {amount} more",
    "wish_saves": "It would cost {amount} less",
    "wish_at_level": "{fact} at level {level}",
    "wish_items": "{fact}: {items}",
    "wish_more_items": "and {count} smaller changes",
    "wish_unproven": "{fact} in the best solution found",
    "wish_moves": "{fact}, by changing {xs}",
    "wish_preference": "{fact}, but the preference would fall from {before} to {after}",
    "objective": "the objective",
    "moves": "moves",
}
_MAY_OPEN = (
    "start_of",
    "end_of",
    "underfull",
    "breaks",
    "cannot_be",
    "a_rule",
    "rule_at",
    "over",
    "circle",
    "suppose",
    "the_claim",
)


class Phrases(MutableMapping[str, str]):
    """The templates of explanations, by key. Deleting one, or `clear()`, restores the English."""

    def __init__(self) -> None:
        self._replaced: dict[str, str] = {}

    def __getitem__(self, key: str) -> str:
        if key not in _ENGLISH:
            raise UnknownName(f"no phrase has the key {quoted(key)}{did_you_mean(key, _ENGLISH)}")
        return self._replaced.get(key, _ENGLISH[key])

    def __setitem__(self, key: str, template: str) -> None:
        self._check(key, template)
        self._replaced[key] = template

    def update(self, *tables: Mapping[str, str], **more: str) -> None:  # type: ignore[override]
        """Replace several phrases; if one is wrong, none."""
        replaced = dict(*tables, **more)
        for key, template in replaced.items():
            self._check(key, template)
        self._replaced.update(replaced)

    def _check(self, key: str, template: str) -> None:
        self[key]
        allowed = _fields(_ENGLISH[key])
        try:
            is_sound = isinstance(template, str) and _fields(template) <= allowed
        except ValueError:
            is_sound = False
        if not is_sound:
            offer = f"no field but {', '.join(sorted(allowed))}" if allowed else "no field"
            raise ModelError(f"the phrase {key!r} must be a text with {offer}: {quoted(template)}")

    def __delitem__(self, key: str) -> None:
        self[key]
        self._replaced.pop(key, None)

    def clear(self) -> None:
        self._replaced.clear()

    def __iter__(self) -> Iterator[str]:
        return iter(_ENGLISH)

    def __len__(self) -> int:
        return len(_ENGLISH)

    def __repr__(self) -> str:
        return f"<Phrases: {len(self)}, of which {len(self._replaced)} are replaced>"


def _fields(template: str) -> set[str]:
    """Each as it is written, so that one with an attribute or a format is none of ours."""
    from string import Formatter

    parts = (part for part in Formatter().parse(template) if part[1] is not None)
    return {f"{{{name}{':' if spec or conversion else ''}}}" for _, name, spec, conversion in parts}


phrases = Phrases()


def say(key: str, /, **fields: object) -> str:
    return phrases[key].format(**fields)


def opens_a_phrase(text: str) -> bool:
    """Whether the first word is that of a phrase which can also begin a sentence."""
    word = text.partition(" ")[0]
    return any(phrases[key].startswith(f"{word} ") for key in _MAY_OPEN)
