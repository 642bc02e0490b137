"""A MiniZinc model as a `Model` with one constraint for each instance of the user's."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from decorum.errors import FormatError
from decorum.expressions import Variable
from decorum.formats.flatzinc.build import FlatModel, name_cells
from decorum.formats.flatzinc.items import Call, Items, given_name, unknowns_in
from decorum.formats.flatzinc.syntax import Parser
from decorum.formats.flatzinc.unbounded import caveat
from decorum.formats.minizinc.compiler import Compiled, Compiler
from decorum.formats.minizinc.origins import Frame, frames_of, frames_of_warning
from decorum.formats.minizinc.rewriting import SWITCH, guarded
from decorum.formats.minizinc.switch import remove_switch
from decorum.formats.minizinc.wording import Instance, Wording, grouped
from decorum.formats.source import Source

_ENUM_MARK = "decorum-enum "


class TracedModel:
    def __init__(self, paths: Sequence[str]) -> None:
        """From a model's file, and those of its data."""
        for path in paths:
            if Path(path).suffix.lower() not in (".mzn", ".dzn", ".json"):
                raise Source(path, "").error("MiniZinc reads only .mzn, .dzn and .json files")
        self._instances: dict[str, Instance] = {}
        with tempfile.TemporaryDirectory() as folder:
            compiler = Compiler(paths, Path(folder).resolve())
            self._types = compiler.types()
            compiled = _under_switch(compiler, _tracing_enums(self._types))
            self._wording = Wording(compiler.originals, compiler.libraries, _enums(compiled))
            self._refuted = _refutation(compiled)
            source = Source(f"{paths[0]}, once compiled", compiled.flatzinc)
            items = Parser(source).parse()
            remove_switch(items)
            self._name_variables(items)
            flat = FlatModel(source, items, self._rule_name)
        self.model = flat.model
        self.warning = caveat(flat) if flat.unbounded else None
        self._label_values(items)

    def blamed(self, names: Iterable[str]) -> list[str]:
        """A line for each constraint of the source that these rules come from."""
        return grouped(self._instances.get(name) or Instance(name, "", ()) for name in names)

    def _rule_name(self, call: Call) -> str:
        frames = frames_of(call.annotations) or self._refuted
        instance = self._wording.rule(frames, given_name(call.annotations))
        instance = instance or Instance("MiniZinc's own definitions", "", ())
        self._instances[str(instance)] = instance
        return str(instance)

    def _name_variables(self, items: Items) -> None:
        name_cells(items, self._index_text)
        uses: dict[str, int] = {}
        for unknown in items.unknowns:
            if unknown.name.startswith("X_INTRODUCED_"):
                name = self._wording.variable(frames_of(unknown.annotations)) or "a helper"
                uses[name] = uses.get(name, 0) + 1
                unknown.name = name if uses[name] == 1 else f"{name} #{uses[name]}"

    def _members(self, enum: str | None) -> dict[int, str]:
        return dict(enumerate(self._wording.enums.get(enum or "", []), 1))

    def _index_text(self, array: str, axis: int, index: int) -> str:
        enums = self._types.get(array, {}).get("dims", [])
        members = self._wording.enums.get(enums[axis], []) if axis < len(enums) else []
        return members[index - 1] if 0 < index <= len(members) else str(index)

    def _label_values(self, items: Items) -> None:
        for output in items.outputs:
            members = self._members(self._types.get(output.name, {}).get("enum_type"))
            for unknown in unknowns_in(output.values) if members else []:
                if isinstance(x := unknown.expr, Variable):
                    x.value_labels = {k: text for k, text in members.items() if k in x.declared}


def _tracing_enums(types: dict[str, Any]) -> str:
    """Items that make the compiler print the members of each enum."""
    return "".join(
        f'constraint trace("{_ENUM_MARK}" ++ '
        f"showJSON([{json.dumps(name)}] ++ [show(member) | member in {name}]) "
        '++ "\\n");\n'
        for name, about in types.items()
        if about.get("enum_type") == name and name.isidentifier()
    )


def _enums(compiled: Compiled) -> dict[str, list[str]]:
    lists = map(json.loads, re.findall(f"{_ENUM_MARK}(.*)", compiled.traces))
    return {name: members for name, *members in lists}


def _under_switch(compiler: Compiler, additions: str) -> Compiled:
    """As far as it can be: some global constraints have no reified form."""
    for with_calls in (True, False):
        with suppress(FormatError):
            rewrite = partial(guarded, with_calls=with_calls)
            return compiler.compile(f"var bool: {SWITCH};\n{additions}", rewrite)
    return compiler.compile(additions)


def _refutation(compiled: Compiled) -> list[Frame]:
    """Where MiniZinc found the model false, if it did. It then leaves one rule, with no path."""
    warnings = (each for each in compiled.warnings if "inconsisten" in each["message"])
    return frames_of_warning(next(warnings, {}))
