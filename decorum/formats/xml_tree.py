"""An XML file, as a tree of elements that know their line.

Compiled.
"""

from __future__ import annotations

from typing import Final, final
from xml.parsers import expat

from decorum.errors import FormatError, Unsupported
from decorum.formats.source import MAX_NESTING, Source

MAX_ELEMENTS: Final = 3_000_000

_REMARKS: Final = ("id", "class", "note")


@final
class Malformed(Exception):
    """A fault in the element being read. The reader adds the file and, if absent, the element."""

    def __init__(
        self, cause: str, element: Element | None = None, unsupported: bool = False
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.element = element
        self.unsupported = unsupported

    def located(self, source: Source) -> FormatError:
        """The error to raise, which names the file, the line and the element."""
        element, kind = self.element, Unsupported if self.unsupported else FormatError
        if element is None:
            return source.error(self.cause, kind=kind)
        return source.error(f"<{shorten(element.tag)}>: {self.cause}", element.line, kind=kind)


@final
class Element:
    """An XML element that remembers which of its parts were read, so that none is ever skipped."""

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.line = line
        self.text = ""
        self.text_line = line
        self.children: list[Element] = []
        self._is_read = False
        self._text_is_read = False
        self._attributes_read: tuple[str, ...] = ()

    def content(self) -> str:
        """The text, stripped."""
        self._text_is_read = True
        return self.text

    def attribute(self, name: str, default: str = "") -> str:
        """The value of an attribute."""
        if name not in self.attributes:
            return default
        if name not in self._attributes_read:
            self._attributes_read += (name,)
        return self.attributes[name].strip()

    def choice(self, name: str, *choices: str) -> str:
        """The value of an attribute that must be one of `choices`, the first by default."""
        value = self.attribute(name, choices[0])
        if value not in choices:
            expected = ", ".join(choices)
            raise Malformed(
                f"{name}={quote(value)} is not supported; expected {expected}",
                self,
                unsupported=True,
            )
        return value

    def flag(self, name: str, default: bool = False) -> bool:
        """The value of a Boolean attribute."""
        return self.choice(name, str(default).lower(), str(not default).lower()) == "true"

    def find(self, tag: str) -> Element | None:
        """The first child with this tag."""
        for child in self.children:
            if child.tag == tag:
                child._is_read = True
                return child
        return None

    def require(self, tag: str) -> Element:
        """The first child with this tag, which must exist."""
        child = self.find(tag)
        if child is None:
            raise Malformed(f"<{tag}> is missing", self)
        return child

    def find_all(self, tag: str | None = None) -> list[Element]:
        """The children with this tag, or all of them."""
        found = [child for child in self.children if tag is None or child.tag == tag]
        for child in found:
            child._is_read = True
        return found

    def body(self, tag: str = "list") -> Element:
        """The child with this tag, or the element itself where the child's tags are left out."""
        return self.require(tag) if self.children else self

    def refuse_unread(self, deep: bool = True) -> None:
        """Raise for any text, attribute or child that the reader gave no meaning to."""
        if self.text and not self._text_is_read:
            raise Malformed(f"unexpected text {quote(self.text)}", self)
        for name in self.attributes:
            if name not in self._attributes_read and not _is_remark(name):
                raise Malformed(
                    f"the attribute {quote(name)} is not supported here", self, unsupported=True
                )
        for child in self.children:
            if not child._is_read:
                raise Malformed(
                    f"unexpected or unsupported inside <{self.tag}>", child, unsupported=True
                )
            if deep:
                child.refuse_unread()


def _is_remark(attribute: str) -> bool:
    return attribute in _REMARKS or attribute.startswith(("xmlns", "xsi:", "xml:"))


def shorten(text: str, width: int = 40) -> str:
    """The start of a text, on one line."""
    start = " ".join(text[: 4 * width].split())
    return start if len(start) <= width and len(text) <= 4 * width else f"{start[:width]}..."


def quote(text: str) -> str:
    """The start of a text, quoted for a message."""
    return repr(shorten(text))


def parse(source: Source) -> Element:
    """The root element of a file."""
    return _Parser(source).run()


@final
class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        # XML allows nothing before its declaration, but blank lines there harm no one.
        self.text = source.text.lstrip()
        self.lines_skipped = source.text.count("\n", 0, len(source.text) - len(self.text))
        self.expat = expat.ParserCreate()
        self.open = [Element("", {}, 0)]
        self.pieces: list[str] = []
        self.identified: dict[str, Element] = {}
        self.elements = 0

    def run(self) -> Element:
        parser = self.expat
        parser.buffer_text = True
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.CharacterDataHandler = self.pieces.append
        parser.EntityDeclHandler = self.refuse_entity
        parser.SkippedEntityHandler = self.refuse_entity
        parser.AttlistDeclHandler = self.refuse_attribute_list
        try:
            parser.Parse(self.text, True)
        except expat.ExpatError as error:
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
            if len(self.open) > 1:
                cause += f", inside the <{self.open[-1].tag}> of line {self.open[-1].line}"
            line = error.lineno + self.lines_skipped
            raise self.source.error(cause, line, error.offset + 1) from None
        except UnicodeEncodeError as error:
            raise self.source.error_at("not a Unicode character", error.start) from None
        return self.open[0].children[0]

    def line(self) -> int:
        return self.expat.CurrentLineNumber + self.lines_skipped

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, self.line())
        self.elements += 1
        if len(self.open) > MAX_NESTING:
            raise Malformed(
                f"nested beyond the limit of {MAX_NESTING:,} levels", element, unsupported=True
            )
        if self.elements > MAX_ELEMENTS:
            raise Malformed(
                f"beyond the limit of {MAX_ELEMENTS:,} elements", element, unsupported=True
            )
        parent = self.open[-1]
        self.take_text(parent)
        parent.children.append(element)
        self.open.append(element)

    def end(self, tag: str) -> None:
        element = self.open.pop()
        self.take_text(element)
        if element.attributes:
            self.resolve_alias(element)
            identifier = element.attribute("id")
            if identifier and self.identified.setdefault(identifier, element) is not element:
                first = self.identified[identifier].line
                raise Malformed(f"the id {quote(identifier)} is also used on line {first}", element)

    def take_text(self, element: Element) -> None:
        text = "".join(self.pieces).lstrip()
        self.pieces.clear()
        # Text on both sides of a child is refused later; the first piece is enough to show.
        if text and not element.text:
            element.text = text.rstrip()
            element.text_line = max(self.line() - text.count("\n"), element.line)

    def resolve_alias(self, element: Element) -> None:
        """Give an element with `as` the content of the earlier one that it names."""
        name = element.attribute("as")
        if not name:
            return
        original = self.identified.get(name)
        if original is None:
            raise Malformed(f"as={quote(name)} names no earlier element", element)
        if element.text or element.children:
            raise Malformed("has both the attribute 'as' and content of its own", element)
        if original.children and not element.tag == original.tag == "array":
            raise Malformed(f"as={quote(name)} names an element that is not plain text", element)
        element.text, element.children = original.text, original.children

    def refuse_entity(self, name: str, *details: object) -> None:
        cause = f"the XML entity {quote(name)} is refused, as are all entity declarations"
        raise self.source.error(cause, self.line())

    def refuse_attribute_list(self, *details: object) -> None:
        raise self.source.error("XML attribute declarations are refused", self.line())
