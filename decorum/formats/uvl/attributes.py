"""The attributes in braces after a feature's name."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from decorum.formats.infix import Formula, Walk, parse, run
from decorum.formats.source import MAX_NESTING
from decorum.formats.tokens import Tokens
from decorum.formats.uvl.lexer import GRAMMAR, name_of

Value = bool | int | Decimal | str | tuple["Value", ...] | dict[str, "Value"] | None

_DEEPEST_KEPT = 100  # which a saved model can hold, and no dotted name can reach past


@dataclass
class AttributeReader:
    """Reads attributes at a cursor, and gathers the constraints among them."""

    tokens: Tokens
    constraints: list[Formula] = field(default_factory=list)

    def read(self) -> dict[str, Value]:
        """The attributes at the cursor, if there are any."""
        return run(self._attributes(0)) if self.tokens.accept("{") else {}

    def _items(self, closer: str) -> Iterator[None]:
        """Stop before each item of a list, and take the commas and the closing bracket."""
        while not self.tokens.accept(closer):
            yield
            if self.tokens.next.text != closer and not self.tokens.accept(","):
                raise self.tokens.unexpected(f"',' or {closer!r}")

    def _attributes(self, depth: int) -> Walk[dict[str, Value]]:
        tokens = self.tokens
        attributes: dict[str, Value] = {}
        for _ in self._items("}"):
            if tokens.next.kind != "name":
                raise tokens.unexpected("the name of an attribute")
            key = tokens.take()
            if key.text == "constraints" and tokens.accept("["):
                self.constraints += [parse(tokens, GRAMMAR) for _ in self._items("]")]
            elif key.text in ("constraint", "constraints"):
                self.constraints.append(parse(tokens, GRAMMAR))
            elif tokens.next.text in (",", "}"):
                attributes[name_of(key)] = True
            else:
                attributes[name_of(key)] = yield self._value(depth + 1)
        return attributes

    def _value(self, depth: int) -> Walk[Value]:
        tokens = self.tokens
        if depth > MAX_NESTING:
            raise tokens.error(f"nested deeper than the limit of {MAX_NESTING:,}", tokens.next)
        if tokens.accept("{"):
            attributes = yield from self._attributes(depth)
            return attributes if depth <= _DEEPEST_KEPT else None
        if tokens.accept("["):
            items = []
            for _ in self._items("]"):
                items.append((yield self._value(depth + 1)))
            return tuple(items) if depth <= _DEEPEST_KEPT else None
        sign = "-" if tokens.accept("-") else ""
        if tokens.next.kind == "number":
            text = tokens.next.text
            tokens.number(tokens.take())
            return int(sign + text) if text.isdecimal() else Decimal(sign + text)
        if sign or tokens.next.kind not in ("name", "string"):
            raise tokens.unexpected("the value of an attribute")
        word = tokens.take()
        if word.text in ("true", "false"):
            return word.text == "true"
        return word.text[1:-1] if word.kind == "string" else name_of(word)


def as_number(value: Value) -> Fraction | None:
    """The exact value of an attribute that is a number."""
    is_number = isinstance(value, int | Decimal) and not isinstance(value, bool)
    return Fraction(value) if is_number else None  # type: ignore[arg-type]
