"""The structure of an instance: its sections, blocks, groups and slides.

Compiled.
"""

from __future__ import annotations

from typing import final

from decorum.errors import FormatError, ModelError
from decorum.expressions import Expr, all_of, did_you_mean
from decorum.formats.source import Source
from decorum.formats.xcsp3 import syntax
from decorum.formats.xcsp3.constraints import BUILDERS, Builder
from decorum.formats.xcsp3.objectives import objective
from decorum.formats.xcsp3.parts import Parts, Template
from decorum.formats.xcsp3.variables import Variables
from decorum.formats.xml_tree import Element, Malformed, parse, shorten
from decorum.model import Model


def read(source: Source) -> Model:
    """The model of an XCSP3-core instance."""
    reader = _Reader()
    try:
        reader.instance(parse(source))
    except Malformed as fault:
        raise reader.error(source, fault) from None
    except ModelError as error:
        raise reader.error(source, Malformed(str(error), unsupported=True)) from None
    return reader.model


@final
class _Reader:
    def __init__(self) -> None:
        self.model = Model()
        self.variables = Variables(self.model, syntax.Budget())
        self.parts = Parts(self.variables)
        self.place = Element("instance", {}, 1)
        self.arguments: Element | None = None
        self.names: dict[str, int] = {}
        self.rules: list[tuple[Expr, str, Element, Element | None]] = []

    def error(self, source: Source, fault: Malformed) -> FormatError:
        fault.element = fault.element or self.place
        if self.arguments is not None and self.arguments is not fault.element:
            fault.cause = f"{fault.cause} (with the <args> of line {self.arguments.line})"
        return fault.located(source)

    def instance(self, root: Element) -> None:
        self.place = root
        if root.tag != "instance":
            raise Malformed("the root of an XCSP3 file is <instance>")
        if root.find("presentation") is not None:
            raise Malformed("this is XCSP 2.1; only XCSP3 is supported", unsupported=True)
        root.choice("format", "XCSP3")
        optimises = root.choice("type", "CSP", "COP") == "COP"
        variables, constraints = root.require("variables"), root.find("constraints")
        objectives = root.require("objectives") if optimises else root.find("objectives")
        # Annotations are advice on how to search, and leave the problem as it is.
        root.find("annotations")
        root.refuse_unread(deep=False)

        for node in variables.find_all():
            self.place = node
            if node.tag not in ("var", "array"):
                raise Malformed("expected <var> or <array>")
            self.variables.measure(node)
        for node in variables.find_all():
            self.place = node
            self.variables.declare(node)
        variables.refuse_unread()
        if constraints is not None:
            self.constraints(constraints)
        if objectives is not None:
            self.objectives(objectives)
        # Adding is the slow part, so it waits until the whole file is known to be sound.
        for rule, name, place, arguments in self.rules:
            self.place, self.arguments = place, arguments
            self.model._post(rule, name)

    def constraints(self, section: Element) -> None:
        pending = [section]
        while pending:
            node = self.place = pending.pop()
            if node is section or node.tag == "block":
                pending += reversed(node.find_all())
                node.refuse_unread(deep=False)
            elif node.tag == "group":
                self.group(node)
            else:
                rule = self.slide(node) if node.tag == "slide" else _builder(node)(node, self.parts)
                node.refuse_unread()
                self.keep(rule, node.attribute("id") or self.title(node, node))

    def group(self, group: Element) -> None:
        children = group.find_all()
        if len(children) < 2:
            raise Malformed("needs a template and at least one <args>")
        group.refuse_unread(deep=False)
        self.place = children[0]
        template, build = Template(children[0]), _builder(children[0])
        name = group.attribute("id")
        for number, arguments in enumerate(children[1:]):
            self.arguments = arguments
            if arguments.tag != "args":
                raise Malformed("expected <args>", arguments)
            self.parts.bind(template, self.variables.expand(syntax.words(arguments.content())))
            arguments.refuse_unread()
            rule = build(template.element, self.parts)
            if number == 0:
                template.element.refuse_unread()
            self.keep(
                rule, f"{name}[{number}]" if name else self.title(template.element, arguments)
            )
        self.parts.unbind()
        self.arguments = None

    def slide(self, slide: Element) -> Expr:
        """The template, applied to a window that moves along one list or several."""
        lists = slide.find_all("list")
        others = [child for child in slide.find_all() if child.tag != "list"]
        if not lists or len(others) != 1:
            raise Malformed("needs at least one <list>, and one template")
        template, build = Template(others[0]), _builder(others[0])
        circular, width = slide.flag("circular"), template.arity if len(lists) == 1 else 1
        windows = [self.windows(part, width, circular) for part in lists]
        if len({len(steps) for steps in windows}) != 1 or not windows[0]:
            raise Malformed("each <list> must hold the same number of windows, and at least one")
        rules = []
        for step in zip(*windows, strict=True):
            self.parts.bind(template, [word for window in step for word in window])
            rules.append(build(template.element, self.parts))
        self.parts.unbind()
        return all_of(rules)

    def windows(self, part: Element, default_width: int, circular: bool) -> list[list[str]]:
        words = self.parts.words(part)
        width = syntax.integer(part.attribute("collect", str(default_width)))
        offset = syntax.integer(part.attribute("offset", "1"))
        if width < 1 or offset < 1:
            raise Malformed("'collect' and 'offset' must be positive", part)
        starts = range(0, len(words) if circular else max(len(words) - width + 1, 0), offset)
        self.variables.budget.spend(len(starts) * width)
        return [[words[(start + i) % len(words)] for i in range(width)] for start in starts]

    def objectives(self, section: Element) -> None:
        self.place = section
        nodes = section.find_all()
        if len(nodes) != 1:
            raise Malformed(
                f"XCSP3-core allows one objective, not {len(nodes)}", unsupported=len(nodes) > 1
            )
        section.choice("combination", "lexico", "pareto")
        node = self.place = nodes[0]
        if node.tag == "minimize":
            self.model.minimize(objective(node, self.parts))
        elif node.tag == "maximize":
            self.model.maximize(objective(node, self.parts))
        else:
            raise Malformed("expected <minimize> or <maximize>")
        section.refuse_unread()

    def title(self, node: Element, place: Element) -> str:
        """The name of a constraint that has no id: its text and its line."""
        part = node.children[0] if node.children else node
        text = shorten(self.parts.text(part), 80)
        return f"{'' if node.tag == 'intension' else node.tag + ' '}{text} (line {place.line})"

    def keep(self, rule: Expr, name: str) -> None:
        self.variables.budget.spend_on_expressions(1)
        uses = self.names[name] = self.names.get(name, 0) + 1
        name = name if uses == 1 else f"{name} #{uses}"
        self.rules.append((rule, name, self.place, self.arguments))


def _builder(node: Element) -> Builder:
    if node.tag not in BUILDERS:
        raise Malformed(
            f"not a constraint of XCSP3-core{did_you_mean(node.tag, BUILDERS)}",
            node,
            unsupported=True,
        )
    return BUILDERS[node.tag]
