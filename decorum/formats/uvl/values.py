"""The variables beside the features' Booleans. Each is made when a constraint first needs it."""

from decorum.errors import ModelError
from decorum.expressions import Expr, Variable, all_of, as_expr, implies
from decorum.formats.rule_names import Rules
from decorum.formats.source import MAX_VARIABLES
from decorum.formats.uvl.ratio import Ratio
from decorum.formats.uvl.strings import Unknown
from decorum.formats.uvl.survey import Survey
from decorum.formats.uvl.tree import Branch, FeatureTree
from decorum.model import Model

_MOST_TEXTS = 2_000_000  # in the domains of all the strings


class Values:
    """A feature's value does not depend on its Boolean."""

    def __init__(self, tree: FeatureTree, model: Model, rules: Rules) -> None:
        self.selected = dict(model.variables)
        self.survey = Survey(tree)
        self._model = model
        self._rules = rules
        self._numbers: dict[str, Variable] = {}
        self._strings: dict[str, Unknown] = {}
        self._texts = 0

    def number(self, name: str, is_real: bool) -> Variable:
        """The number of this name."""
        if name not in self._numbers:
            self._check_room()
            declare = self._model.real_var if is_real else self._model.int_var
            self._numbers[name] = declare(-self.survey.largest, self.survey.largest, name=name)
        return self._numbers[name]

    def string(self, branch: Branch, suffix: str) -> Unknown:
        """The value of one copy of a String feature."""
        name, pool, model = branch.name + suffix, self.survey.pools[branch], self._model
        if name not in self._strings:
            self._texts += len(pool.texts) + pool.others
            self._check_room()
            value = length = None
            if pool.others:
                value = model.enum_var(pool.values(), name=f"{name}.value")
            if pool.is_measured:
                length = model.int_var(0, self.survey.largest, name=f"{name}.length")
            if value is not None and length is not None:
                words = f"{length.name} is the length of {value.name}"
                line = branch.scope.document.tokens.line(branch.token)
                self._rules.add_worded(pool.lengths(value, length), words, line, branch.scope.file)
            self._strings[name] = Unknown(value, length)
        return self._strings[name]

    def floor(self, ratio: Ratio, line: int) -> Variable:
        """A new integer that is the floor of a real quotient, or 0 where that has no value."""
        whole = self.number(f"floor {len(self._numbers) + 1} (line {line})", is_real=False)
        top, bottom = as_expr(ratio.top), ratio.bottom
        rule: Expr = all_of([whole * bottom <= top, top < (whole + 1) * bottom])
        if not isinstance(bottom, int):
            rule = implies(bottom != 0, rule) & implies(bottom == 0, whole == 0)
        self._rules.add_worded(rule, f"the meaning of {whole.name}", line)
        return whole

    def _check_room(self) -> None:
        if len(self._model.variables) >= MAX_VARIABLES:
            raise ModelError(f"more than the limit of {MAX_VARIABLES:,} variables")
        if self._texts > _MOST_TEXTS:
            raise ModelError(f"the strings have more than the limit of {_MOST_TEXTS:,} values")
