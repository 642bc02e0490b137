"""Finds the function that lowers an operation. Its module is imported on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import TypeVar

from decorum.errors import ModelError

F = TypeVar("F")

_OPERATIONS = {
    "activity": "activates chosen value_or",
    "alternatives": "alternative",
    "arithmetic": "abs floordiv max min mod mul pow",
    "atoms": "switch",
    "comparisons": "eq ge gt in le lt ne",
    "counting": "bin_packing cardinality count",
    "distinct": "all_different n_values",
    "logic": "active and const implies not or var xor",
    "preferences": "prefer",
    "routing": "circuit inverse",
    "scheduling": "cumulative no_overlap no_overlap_setup",
    "selection": "element ite position",
    "sequences": "lex regular",
    "tables": "predicate table",
}
HOMES = {op: module for module, ops in _OPERATIONS.items() for op in ops.split()}


class Registry(dict[str, F]):
    """The functions of one kind, by operation."""

    def register(self, *operations: str) -> Callable[[F], F]:
        def enter(lower: F) -> F:
            self.update(dict.fromkeys(operations, lower))
            return lower

        return enter

    def __missing__(self, op: str) -> F:
        if op in HOMES:
            import_module(f"decorum.lowering.{HOMES[op]}")
        if op not in self:
            raise ModelError(f"{op} cannot be used here, in a constraint on finite domains")
        return self[op]
