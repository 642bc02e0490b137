"""How a benchmark's tables reach the manual.

A command prints its tables in Markdown, inside `with section(name, options)`. With `--publish` they
also replace what stands between `<!-- name -->` and `<!-- end -->` under docs/performance/.
"""

import io
import platform
import re
import shlex
import sys
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import decorum as dc

DOCS = Path(__file__).resolve().parent.parent / "docs"
PAGES = DOCS / "performance"
IMAGES = DOCS / "images"


def parse_options(parser, argv=None):
    """The parser's own options, and `--publish`."""
    parser.add_argument(
        "--publish", action="store_true", help="also write the tables into docs/performance/"
    )
    options = parser.parse_args(argv)
    if options.publish and not dc.COMPILED:
        parser.error("only the figures of a compiled build are published")
    return options


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_header(*titles, texts=1):
    """The first `texts` columns hold words, and the others numbers."""
    print_row(*titles)
    print("|" + "---|" * texts + "--:|" * (len(titles) - texts))


@contextmanager
def section(name, options):
    """A block that raises publishes nothing."""
    if not options.publish:
        yield
        return
    between = re.compile(f"(?<=<!-- {re.escape(name)} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    pages = [page for page in PAGES.glob("*.md") if between.search(page.read_text("utf-8"))]
    if len(pages) != 1:
        sys.exit(f"{len(pages)} pages of {PAGES} have a section {name!r}, and one must")
    with redirect_stdout(_Echo(sys.stdout)) as printed:
        yield
    body = f"{printed.getvalue().strip()}\n\n{_caption(options)}\n"
    pages[0].write_text(between.sub(lambda _: body, pages[0].read_text("utf-8"), 1), "utf-8")


class _Echo(io.StringIO):
    def __init__(self, screen):
        super().__init__()
        self.screen = screen

    def write(self, text):
        self.screen.write(text)
        self.screen.flush()
        return super().write(text)


def _caption(options):
    module = sys.modules["__main__"].__spec__.name.removesuffix(".__main__")
    command = shlex.join(["./run", "python", "-m", module, *_arguments(options)])
    return f"From `{command}`, on {_processor()} with Python {platform.python_version()}."


def _arguments(options):
    """Those given, less this machine's paths; then each number that was left at its default."""
    paths = {value for value in vars(options).values() if isinstance(value, Path)}
    given = [part for word in sys.argv[1:] if word != "--publish" for part in word.split("=", 1)]
    words = ["PATH" if Path(word) in paths else word for word in given]
    for name, value in vars(options).items():
        flag, values = "--" + name.replace("_", "-"), value if isinstance(value, list) else [value]
        if flag not in given and values and all(type(each) in (int, float) for each in values):
            words += [flag, *map(str, values)]
    return words


def _processor():
    listing = Path("/proc/cpuinfo")
    found = listing.exists() and re.search(r"model name\s*: (.*)", listing.read_text("utf-8"))
    return found[1] if found else platform.machine()
