"""Small XCSP3 instances, each with its meaning written again in plain Python.

A sample's variables are `x[0..3]` and `y`; its rule is a function of their values.
"""

from itertools import combinations, groupby, pairwise

from decorum.formats.source import Source
from decorum.formats.xcsp3 import read


def instance(constraints="", variables=None, objective=None, x="0..2", y="0..3"):
    variables = variables or f'<array id="x" size="[4]"> {x} </array> <var id="y"> {y} </var>'
    return (
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}">\n'
        f"<variables> {variables} </variables>\n"
        f"<constraints>\n{constraints}\n</constraints>\n"
        f"{f'<objectives> {objective} </objectives>' if objective else ''}</instance>\n"
    )


def read_text(text):
    return read(Source("sample.xml", text))


def xml(tag, attributes="", **parts):
    """An element; a part is its text, or (attributes, text), or a list of those."""
    children = ""
    for name, given in parts.items():
        for part in given if isinstance(given, list) else [given]:
            marks, text = part if isinstance(part, tuple) else ("", part)
            children += f"<{name.rstrip('_')} {marks}> {text} </{name.rstrip('_')}>"
    return f"<{tag} {attributes}>{children}</{tag}>"


def formula(text):
    return f"<intension> {text} </intension>"


def group(template, *arguments, attributes=""):
    listed = "".join(f"\n<args> {text} </args>" for text in arguments)
    return f"<group {attributes}>{template}{listed}</group>"


def distinct(values):
    return len(set(values)) == len(values)


def first(values, value):
    return values.index(value) if value in values else len(values)


def last(values, value):
    return len(values) - 1 - first(values[::-1], value)


def load_at(time, starts, lengths, heights):
    return sum(h for s, n, h in zip(starts, lengths, heights, strict=True) if s <= time < s + n)


def peak(*tasks):
    return max(load_at(time, *tasks) for time in range(-3, 9))


def loads(bins, sizes, places):
    return [sum(s for b, s in zip(bins, sizes, strict=True) if b == place) for place in places]


def apart(a, m, b, n):
    return a + m <= b or b + n <= a


def runs(values):
    return [(value, len(list(run))) for value, run in groupby(values)]


def cycle_size(successors):
    """The length of the one cycle among the nodes that are no loops; 0 if there is not one."""
    nodes = [node for node, to in enumerate(successors) if to != node]
    if not nodes or sorted(successors) != list(range(len(successors))):
        return 0
    path = [nodes[0]]
    while successors[path[-1]] != path[0]:
        path.append(successors[path[-1]])
    return len(path) if len(path) == len(nodes) else 0


SAMPLES = {}


def sample(name, constraint, rule, x=range(3), y=range(4)):
    text = instance(constraint, x=" ".join(map(str, x)), y=" ".join(map(str, y)))
    SAMPLES[name] = (text, rule, x, y)


SIGNED = {"x": (-5, -2, 0, 3), "y": range(-2, 3)}
BITS = {"x": (0, 1)}
SQUARE = "(x[0],x[1])(x[2],x[3])"
HALVES = ["x[0..1]", "x[2..3]"]

for name, text, rule in [
    ("div", "eq(div(x[0],x[1]),y)", lambda x, y: x[1] and int(x[0] / x[1]) == y),
    ("div by constant", "eq(div(x[0],2),y)", lambda x, y: int(x[0] / 2) == y),
    (
        "div of natural",
        "eq(div(abs(x[0]),x[1]),y)",
        lambda x, y: x[1] and int(abs(x[0]) / x[1]) == y,
    ),
    ("mod", "eq(mod(x[0],x[1]),y)", lambda x, y: x[1] and x[0] - int(x[0] / x[1]) * x[1] == y),
    ("mod by negative", "eq(mod(abs(x[0]),-3),y)", lambda x, y: abs(x[0]) % 3 == y),
    ("notin undefined", "notin(div(6,y),set(3))", lambda x, y: y not in (0, 2)),
    ("pow", "le(pow(x[0],y),sqr(x[1]))", lambda x, y: y >= 0 and x[0] ** y <= x[1] ** 2),
    ("sums", "eq(add(x[0],neg(x[1]),1),sub(y,+2))", lambda x, y: x[0] - x[1] + 1 == y - 2),
    ("mul", "gt(mul(x[0],y,2),dist(x[1],x[2]))", lambda x, y: 2 * x[0] * y > abs(x[1] - x[2])),
    ("min max", "ge(min(x[0],x[1],1),max(y,x[2]))", lambda x, y: min(*x[:2], 1) >= max(y, x[2])),
    ("eq of three", "eq( x[0] , x[1], y )", lambda x, y: x[0] == x[1] == y),
    ("ne of three", "ne(x[0],x[1],y)", lambda x, y: distinct([x[0], x[1], y])),
    ("lt of three", "lt(x[0],y,x[1])", lambda x, y: x[0] < y < x[1]),
    ("in", "or(in(x[0],set(-5,y)),in(y,set()))", lambda x, y: x[0] in (-5, y)),
    ("if", "eq(if(lt(y,0),x[0],3),x[1])", lambda x, y: (x[0] if y < 0 else 3) == x[1]),
    ("constants", "lt(div(-7,2),add(y,-1))", lambda x, y: -3 < y - 1),
]:
    sample(name, formula(text), rule, **SIGNED)

for name, text, rule in [
    ("xor", "xor(x[0],x[1],x[2])", lambda x, y: sum(x[:3]) % 2),
    ("iff", "iff(x[0],not(x[1]),gt(y,1))", lambda x, y: x[0] == 1 - x[1] == (y > 1)),
    ("imp", "imp(and(x[0],x[1]),not(eq(y,1)))", lambda x, y: not (x[0] and x[1] and y == 1)),
    ("counted truths", "eq(add(not(x[0]),gt(y,1)),1)", lambda x, y: 1 - x[0] + (y > 1) == 1),
    ("bare variable", "<function> x[2] </function>", lambda x, y: x[2]),
]:
    sample(name, formula(text), rule, **BITS)

sample(
    "clause", "<clause> x[0] not( x[1] ) x[2..3] </clause>", lambda x, y: x != [0, 1, 0, 0], **BITS
)
sample(
    "instantiation",
    xml("instantiation", list="x[] y", values="1x2 * 0 3"),
    lambda x, y: (x[0], x[1], x[3], y) == (1, 1, 0, 3),
)
sample(
    "supports",
    xml("extension", list="x[0] y", supports="(0,1) ( 2 , * )\n(7,0)(1,+3)"),
    lambda x, y: (x[0], y) in [(0, 1), (1, 3)] or x[0] == 2,
)
sample(
    "conflicts",
    xml("extension", list="x[0..1] y", conflicts="(0,*,1)(1,1,-1)(2,2,2)"),
    lambda x, y: (x[0], y) != (0, 1) and (x[0], x[1], y) != (2, 2, 2),
)
sample("no conflicts", xml("extension", list="x[0] y", conflicts=""), lambda x, y: True)
sample("no supports", xml("extension", list="x[0] y", supports=""), lambda x, y: False)
sample("unary supports", xml("extension", list="y", supports="0 2..9"), lambda x, y: y != 1)
sample("unary conflicts", xml("extension", list="y", conflicts="(0)(2)"), lambda x, y: y % 2)
sample(
    "repeated variable", xml("extension", list="y y", supports="(1,2)(3,3)"), lambda x, y: y == 3
)
sample(
    "alias",
    xml("extension", list="x[0..1]", supports=('id="t"', "(0,1)(1,2)"))
    + xml("extension", list="x[2..3]", conflicts=('as="t"', "")),
    lambda x, y: x[1] == x[0] + 1 and x[3] != x[2] + 1,
)

sample(
    "regular",
    xml(
        "regular",
        list="x[]",
        start="a",
        final="c",
        transitions="(a,0,a)(a,1,a)(a,1,b)(b, 2, c)(c,0,c)",
    ),
    lambda x, y: (
        x.count(2) == 1 and x[0] != 2 and x[x.index(2) - 1] == 1 and not any(x[x.index(2) + 1 :])
    ),
)
sample(
    "mdd",
    xml("mdd", list="x[0..1]", transitions="(m,2,t)(r,0,m)(r,1,n)(n,0,t)(n,1,t)"),
    lambda x, y: x[:2] in ([0, 2], [1, 0], [1, 1]),
)
sample(
    "stretch",
    xml("stretch", list="x[] y", values="0 1 2", widths="1..2 2..9 1"),
    lambda x, y: all(n in [(1, 2), range(2, 9), (1,), ()][v] for v, n in runs([*x, y])),
)
sample(
    "stretch patterns",
    xml("stretch", list="x[]", values="0 1 2", widths="1..2x3", patterns="(0,1)(1,2)(2,1)"),
    lambda x, y: (
        all(n <= 2 for _, n in runs(x))
        and all(a == b or (a, b) in [(0, 1), (1, 2), (2, 1)] for a, b in pairwise(x))
    ),
)
sample(
    "precedence",
    xml("precedence", list="x[]", values="2 0"),
    lambda x, y: first(x, 2) <= first(x, 0),
)
sample(
    "precedence covered",
    xml("precedence", list="x[]", values=('covered="true"', "2 0")),
    lambda x, y: first(x, 2) < first(x, 0) < 4,
)
sample(
    "precedence of all",
    "<precedence> x[] </precedence>",
    lambda x, y: first(x, 0) <= first(x, 1) <= first(x, 2),
)
sample(
    "precedence wide",
    xml("precedence", list="y x[0..1]", values="1 0"),
    lambda x, y: first([y, *x[:2]], 1) <= first([y, *x[:2]], 0),
    y=range(20),
    **BITS,
)

sample(
    "allDifferent",
    "<allDifferent> x[0..1] add(y, 1) </allDifferent>",
    lambda x, y: distinct([*x[:2], y + 1]),
)
sample(
    "allDifferent except",
    xml("allDifferent", list="x[] y", except_="0 2"),
    lambda x, y: distinct([v for v in [*x, y] if v not in (0, 2)]),
)
sample(
    "allDifferent lists",
    xml("allDifferent", list=[*HALVES, "y x[0]"]),
    lambda x, y: distinct([(x[0], x[1]), (x[2], x[3]), (y, x[0])]),
)
sample(
    "allDifferent lists except",
    xml("allDifferent", list=HALVES, except_="(0,0)(1,2)"),
    lambda x, y: x[:2] != x[2:] or x[:2] in ([0, 0], [1, 2]),
)
sample(
    "allDifferent matrix",
    xml("allDifferent", matrix=SQUARE),
    lambda x, y: not {x[0], x[3]} & {x[1], x[2]},
)
sample(
    "allDifferent matrix except",
    xml("allDifferent", matrix="(x[0..1])(x[2] x[3])", except_="0"),
    lambda x, y: {x[0], x[3]} & {x[1], x[2]} <= {0},
)
sample("allEqual", "<allEqual> x[1..3] y </allEqual>", lambda x, y: len({*x[1:], y}) == 1)
sample(
    "allEqual except", xml("allEqual", list="x[]", except_="0"), lambda x, y: len({*x} - {0}) < 2
)
sample("allEqual lists", xml("allEqual", list=HALVES), lambda x, y: x[:2] == x[2:])
sample("ordered", xml("ordered", list="x[]", operator="ge"), lambda x, y: x == sorted(x)[::-1])
sample(
    "ordered lengths",
    xml("ordered", list="x[0..2]", lengths="y -1", operator="lt"),
    lambda x, y: x[0] + y < x[1] and x[1] - 1 < x[2],
)
sample(
    "ordered case",
    '<ordered case="strictlyDecreasing"> y x[0..1] </ordered>',
    lambda x, y: y > x[0] > x[1],
)
sample("lex", xml("lex", list=[*HALVES, "0 y"], operator="gt"), lambda x, y: x[:2] > x[2:] > [0, y])
sample(
    "lex matrix",
    xml("lex", matrix=SQUARE, operator="le"),
    lambda x, y: x[:2] <= x[2:] and x[::2] <= x[1::2],
)

for text, rule in [
    ("(lt,y)", lambda s, y: s < y),
    ("( ne , 2 )", lambda s, y: s != 2),
    ("(in,-1..2)", lambda s, y: -1 <= s <= 2),
    ("(notin,1..4)", lambda s, y: not 1 <= s <= 4),
    ("(in,{0, 5})", lambda s, y: s in (0, 5)),
    ("(notin,set(0,5))", lambda s, y: s not in (0, 5)),
    ("(ge,add(y,1))", lambda s, y: s >= y + 1),
]:
    sample(
        f"sum {text}",
        xml("sum", list="x[]", coeffs="1x2 -2 3", condition=text),
        lambda x, y, rule=rule: rule(x[0] + x[1] - 2 * x[2] + 3 * x[3], y),
    )
sample(
    "scalar product",
    xml("sum", list="x[0] gt(x[1],0)", coeffs="x[2..3]", condition="(eq,y)"),
    lambda x, y: x[0] * x[2] + (x[1] > 0) * x[3] == y,
)
sample(
    "count", xml("count", list="x[]", values="y", condition="(ge,2)"), lambda x, y: x.count(y) >= 2
)
sample(
    "count among",
    xml("count", list="x[]", values="0 2 0", condition="(eq,y)"),
    lambda x, y: 4 - x.count(1) == y,
)
sample(
    "count among variables",
    xml("count", list="x[1..3]", values="x[0] y", condition="(eq,2)"),
    lambda x, y: sum(v in (x[0], y) for v in x[1:]) == 2,
)
sample("nValues", xml("nValues", list="x[]", condition="(eq,y)"), lambda x, y: len({*x}) == y)
sample("not all equal", xml("nValues", list="x[]", condition="(gt,1)"), lambda x, y: len({*x}) > 1)
sample(
    "nValues except",
    xml("nValues", list="x[]", except_="0 7", condition="(eq,y)"),
    lambda x, y: len({*x} - {0}) == y,
)
sample(
    "cardinality",
    xml("cardinality", list="x[]", values="0 1 0", occurs="1..2 y 2..4"),
    lambda x, y: x.count(0) == 2 and x.count(1) == y,
)
sample(
    "cardinality closed",
    xml("cardinality", list="x[]", values=('closed="true"', "y 1"), occurs="1 0..3"),
    lambda x, y: x.count(y) == 1 and x.count(1) <= 3 and {*x} <= {y, 1},
)

sample("minimum", xml("minimum", list="x[]", condition="(eq,y)"), lambda x, y: min(x) == y)
sample(
    "maximum index",
    xml("maximum", list=('startIndex="1"', "x[]"), index=('rank="last"', "y"), condition="(le,1)"),
    lambda x, y: y - 1 == last(x, max(x)) and max(x) <= 1,
)
sample("minimum index", xml("minimum", list="x[]", index="y"), lambda x, y: x[y] == min(x))
sample("maximumArg", xml("maximumArg", list="x[]", condition="(eq,y)"), lambda x, y: x[y] == max(x))
sample(
    "minimumArg first",
    xml("minimumArg", 'rank="first"', list="x[]", condition="(gt,y)"),
    lambda x, y: first(x, min(x)) > y,
)
sample(
    "maximumArg last",
    xml("maximumArg", 'rank="last"', list=('startIndex="1"', "x[]"), condition="(eq,y)"),
    lambda x, y: last(x, max(x)) + 1 == y,
)
sample("member", xml("element", list="x[]", value="y"), lambda x, y: y in x)
sample(
    "element",
    xml("element", list=('startIndex="1"', "x[0..1]"), index="y", value="x[3]"),
    lambda x, y: y in (1, 2) and x[y - 1] == x[3],
)
sample(
    "element first",
    xml("element", list="x[]", index=('rank="first"', "y"), value="1"),
    lambda x, y: first(x, 1) == y,
)
sample(
    "element condition",
    xml("element", list="4 7 9", index="y", condition="(notin,{7})"),
    lambda x, y: y in (0, 2),
)
sample(
    "element matrix",
    xml(
        "element",
        matrix=('startColIndex="1"', "(x[0],1)(2,x[1])"),
        index="x[2] y",
        condition="(ne,x[3])",
    ),
    lambda x, y: x[2] < 2 and y in (1, 2) and [[x[0], 1], [2, x[1]]][x[2]][y - 1] != x[3],
)
sample(
    "element of constants",
    xml("element", matrix=('startRowIndex="1"', "(3,0)(1,3)"), index="x[0..1]", value="y"),
    lambda x, y: x[0] > 0 and x[1] < 2 and [[3, 0], [1, 3]][x[0] - 1][x[1]] == y,
)
sample(
    "channel",
    "<channel> x[] </channel>",
    lambda x, y: all(x[x[i]] == i for i in range(4)),
    x=range(4),
    y=[0],
)
sample(
    "channel lists",
    xml("channel", list=[('startIndex="1"', "x[0..1]"), "x[2..3]"]),
    lambda x, y: x in ([0, 1, 1, 2], [1, 0, 2, 1]),
)
sample(
    "channel shorter",
    xml("channel", list=["x[0..1]", "x[2..3] y"]),
    lambda x, y: all([*x[2:], y][x[i]] == i for i in range(2)),
)
sample(
    "channel value",
    xml("channel", list=('startIndex="1"', "x[]"), value="y"),
    lambda x, y: sum(x) == 1 and x.index(1) + 1 == y,
    **BITS,
)
sample("circuit", "<circuit> x[] </circuit>", lambda x, y: cycle_size(x), x=range(4), y=[0])
sample(
    "circuit size",
    xml("circuit", list=('startIndex="1"', "x[]"), size="y"),
    lambda x, y: cycle_size([v - 1 for v in x]) == y > 0,
    x=range(1, 5),
    y=(0, 2, 4),
)
sample(
    "circuit as PyCSP3 writes it",
    xml("circuit", 'startIndex="1"', list="x[]"),
    lambda x, y: cycle_size([v - 1 for v in x]),
    x=range(1, 5),
    y=[0],
)

sample(
    "noOverlap",
    xml("noOverlap", origins="x[0..2]", lengths="2 y 0"),
    lambda x, y: y == 0 or apart(x[0], 2, x[1], y),
)
sample(
    "noOverlap of zeros",
    xml("noOverlap", 'zeroIgnored="false"', origins="x[0..1]", lengths="2 y"),
    lambda x, y: apart(x[0], 2, x[1], y),
)
sample(
    "boxes",
    xml("noOverlap", origins=SQUARE, lengths="(2,2)(y,1)"),
    lambda x, y: y == 0 or apart(x[0], 2, x[2], y) or apart(x[1], 2, x[3], 1),
)
sample(
    "boxes of zeros",
    xml("noOverlap", 'zeroIgnored="false"', origins=SQUARE, lengths="(2,2)(y,1)"),
    lambda x, y: apart(x[0], 2, x[2], y) or apart(x[1], 2, x[3], 1),
)
sample(
    "cumulative",
    xml("cumulative", origins="x[0..2]", lengths="2 x[3] 1", heights="1 2 1", condition="(lt,y)"),
    lambda x, y: peak(x[:3], [2, x[3], 1], [1, 2, 1]) < y,
)
sample(
    "cumulative ends",
    xml(
        "cumulative",
        origins="x[0..1]",
        lengths="1 1",
        ends="x[2..3]",
        heights="y 1",
        condition="(le,2)",
    ),
    lambda x, y: x[2:] == [x[0] + 1, x[1] + 1] and peak(x[:2], [1, 1], [y, 1]) <= 2,
)
sample(
    "cumulative set",
    xml(
        "cumulative", origins="x[0..2]", lengths="2 y 1", heights="2 -1 1", condition="(in,{0,2,3})"
    ),
    lambda x, y: all(load_at(t, x[:3], [2, y, 1], [2, -1, 1]) in (0, 2, 3) for t in range(7)),
)
for name, part, rule in [
    ("capacity", {"condition": "(le,y)"}, lambda held, y: max(held) <= y),
    ("used bins", {"condition": "(ge,y)"}, lambda held, y: all(n >= y for n in held if n)),
    ("limits", {"limits": "3 y"}, lambda held, y: held[0] <= 3 and held[1] <= y and not held[2]),
    ("loads", {"loads": "y 2 1"}, lambda held, y: held == [y, 2, 1]),
    (
        "conditions",
        {"conditions": ('startIndex="1"', "(gt,y)(in,1..2)")},
        lambda held, y: not held[0] and held[1] > y and held[2] in (1, 2),
    ),
]:
    sample(
        f"binPacking {name}",
        xml("binPacking", list="x[]", sizes="2 1x3", **part),
        lambda x, y, rule=rule: rule(loads(x, [2, 1, 1, 1], range(3)), y),
    )
sample(
    "knapsack",
    xml("knapsack", list="x[0..1]", weights="1 2", profits="3 1", condition=["(le,y)", "(ge,4)"]),
    lambda x, y: x[0] + 2 * x[1] <= y and 3 * x[0] + x[1] >= 4,
)

sample(
    "group",
    group(formula("lt(%1,add(%0,%2))"), "x[0..1] 0", "y dist(x[2],x[3]) -1"),
    lambda x, y: x[1] < x[0] and abs(x[2] - x[3]) < y - 1,
)
sample(
    "group of the rest",
    group(xml("sum", list="%...", condition="(in,%0)"), "1..2 x[]", "{0,3} y"),
    lambda x, y: sum(x) in (1, 2) and y in (0, 3),
)
sample("rest in a formula", group(formula("eq(%0,add(%...))"), "y x[]"), lambda x, y: sum(x) == y)
sample(
    "group of tables",
    group(xml("extension", list="%1 %0", conflicts="(0,1)(2,2)"), *HALVES),
    lambda x, y: not {(x[1], x[0]), (x[3], x[2])} & {(0, 1), (2, 2)},
)
sample(
    "blocks",
    f'<block class="a"><block>{formula("ne(y,1)")}</block><block/></block>',
    lambda x, y: y != 1,
)
sample(
    "slide",
    f"<slide><list> x[] </list>{formula('le(%0,add(%1,%2))')}</slide>",
    lambda x, y: all(x[i] <= x[i + 1] + x[i + 2] for i in range(2)),
)
sample(
    "slide circular",
    f'<slide circular="true"><list collect="2"> x[] y </list>{formula("ne(%0,%1)")}</slide>',
    lambda x, y: all(a != b for a, b in pairwise([*x, y, x[0]])),
)
sample(
    "slide offset",
    f'<slide><list offset="2"> x[] y </list>{formula("lt(%0,%1)")}</slide>',
    lambda x, y: x[0] < x[1] and x[2] < x[3],
)
sample(
    "slide of two lists",
    '<slide><list collect="2"> x[0..2] </list><list> x[3] y </list>'
    "<allDifferent> %... </allDifferent></slide>",
    lambda x, y: all(a != b for s in ([*x[:2], x[3]], [*x[1:3], y]) for a, b in combinations(s, 2)),
)
