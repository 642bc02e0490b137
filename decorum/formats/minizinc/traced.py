"""A MiniZinc model as a `Model` with one constraint for each instance of the user's."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from decorum.errors import FormatError
from decorum.expressions import Variable
from decorum.formats.flatzinc.build import FlatModel, name_cells
from decorum.formats.flatzinc.items import Call, Items, given_name, unknowns_in
from decorum.formats.flatzinc.syntax import Parser
from decorum.formats.minizinc.compiler import Compiled, Compiler
from decorum.formats.minizinc.guards import SWITCH, guarded, remove_switch
from decorum.formats.minizinc.origins import frames_of, frames_of_warning
from decorum.formats.minizinc.wording import Instance, Wording, grouped
from decorum.formats.source import Source, read_source

_ADDITIONS = "additions.mzn"
_ENUM_MARK = "decorum-enum "
_MERGED = re.compile(r"(?m)^var [^\n]* = [A-Za-z_]\w*;$|^constraint bool_eq\(false,true\);$")


class TracedModel:
    def __init__(self, paths: Sequence[str]) -> None:
        """From a model's file, and those of its data."""
        texts = {path: read_source(path).text for path in paths}
        for path in paths:
            if Path(path).suffix.lower() not in (".mzn", ".dzn", ".json"):
                raise Source(path, "").error("MiniZinc reads only .mzn, .dzn and .json files")
        self._instances: dict[str, Instance] = {}
        with tempfile.TemporaryDirectory() as folder:
            compiler = Compiler(Path(folder).resolve())
            self._types = compiler.types(texts)
            texts[_ADDITIONS] = _tracing_enums(self._types)
            plain = compiler.compile(texts)
            flatzinc = _unmerged(compiler, texts, plain).flatzinc
            self._wording = Wording(compiler.originals, compiler.library_folders(), _enums(plain))
            warnings = [each for each in plain.warnings if "inconsisten" in each.get("message", "")]
            self._refuted = frames_of_warning(warnings[0]) if warnings else []
            source = Source(f"{paths[0]}, once compiled", flatzinc)
            items = Parser(source).parse()
            remove_switch(items)
            self._name_variables(items)
            self.model = FlatModel(source, items, self._rule_name).model
        self._label_values(items)

    def blamed(self, names: Iterable[str]) -> list[str]:
        """A line for each constraint of the source that these rules come from."""
        return grouped(self._instances.get(name) or Instance(name, "", ()) for name in names)

    def _rule_name(self, call: Call) -> str:
        frames = frames_of(call.annotations)
        is_false = call.name == "bool_eq" and set(call.args) == {False, True}
        # The warning alone tells which instance of a loop MiniZinc found false.
        if is_false and self._refuted and (not frames or frames[0].line == self._refuted[0].line):
            frames = self._refuted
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


def _unmerged(compiler: Compiler, texts: dict[str, str], plain: Compiled) -> Compiled:
    """Compile again under the switch, if variables were merged or the model found false."""
    for only_equations in (False, True) if _MERGED.search(plain.flatzinc) else ():
        rewritten = {
            path: guarded(text, only_equations) if path.lower().endswith(".mzn") else text
            for path, text in texts.items()
        }
        try:
            return compiler.compile(rewritten | {_ADDITIONS: f"var bool: {SWITCH};"})
        except FormatError:
            continue  # some global constraints cannot be reified
    return plain
