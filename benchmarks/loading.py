"""How the time and the memory of `dc.load` grow, up to ten times the largest public model.

    python -m benchmarks.loading [--data FOLDER] [--copies 10] [--formats uvl json]

UVL, DIMACS and JSON hold the automotive model of 14,010 features, once and as disjoint copies.
XCSP3 and Minibex hold a chain of as many variables. In the ordered chains, each inequality moves
the bounds of all the variables. Each file is loaded by a process of its own.
"""

import argparse
import lzma
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, print_header, print_row, section

FEATURES = 14_010
LOAD = """
import sys, time, decorum
from benchmarks.memory import peak_megabytes
def used():
    return time.process_time(), peak_megabytes()
before = used()
model = decorum.load(sys.argv[1])
assert model.consistent
print(len(model.constraints), *(b - a for a, b in zip(before, used())))
"""


def automotive(data, suffix):
    path = data / "configuration" / f"automotive02-v1.{suffix}.xz"
    return lzma.decompress(path.read_bytes()).decode()


def uvl(path, data, copies):
    _, tree, rules = re.split(r"(?m)^(?:features|constraints)$", automotive(data, "uvl"))
    name = re.compile(r"\w*F_\w+")
    trees = [name.sub(rf"\g<0>_{n}", tree).replace("\n", "\n\t\t") for n in range(copies)]
    constraints = [name.sub(rf"\g<0>_{n}", rules) for n in range(copies)]
    path.write_text("".join(["features\n\tAll\n\t\tor", *trees, "\nconstraints", *constraints]))


def json(path, data, copies):
    uvl(path.with_suffix(".uvl"), data, copies)
    save = "import sys, decorum; decorum.load(sys.argv[1]).save(sys.argv[2])"
    subprocess.run([sys.executable, "-c", save, path.with_suffix(".uvl"), path], check=True)


def dimacs(path, data, copies):
    lines = [line.split() for line in automotive(data, "dimacs").splitlines()]
    clauses = [list(map(int, words[:-1])) for words in lines if words and words[0] not in "cp"]
    with path.open("w") as file:
        print("p cnf", copies * FEATURES, copies * len(clauses), file=file)
        for shift in range(0, copies * FEATURES, FEATURES):
            for clause in clauses:
                print(*[n + shift if n > 0 else n - shift for n in clause], 0, file=file)


def xcsp3(path, data, copies, rule="ne(x[{}],x[{}])", most=9):
    size = copies * FEATURES
    rules = "".join(f"<intension> {rule.format(n - 1, n)} </intension>\n" for n in range(1, size))
    path.write_text(
        f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{size}]"> 0..{most} '
        f"</array></variables><constraints>{rules}</constraints></instance>"
    )


def minibex(path, data, copies, rule="x({})^2 + x({}) <= 1.5", most=1):
    size = copies * FEATURES
    rules = "".join(f"{rule.format(n, n + 1)};\n" for n in range(1, size))
    path.write_text(f"Variables x[{size}] in [0, {most}]; Constraints {rules} end")


def ordered_xcsp3(path, data, copies):
    xcsp3(path, data, copies, "lt(x[{}],x[{}])", 2 * copies * FEATURES)


def ordered_minibex(path, data, copies):
    minibex(path, data, copies, "x({}) + 1 <= x({})", 2 * copies * FEATURES)


WRITERS = {
    write.__name__: write
    for write in (uvl, json, dimacs, xcsp3, minibex, ordered_xcsp3, ordered_minibex)
}


def measure(write, data, copies):
    with TemporaryDirectory() as folder:
        write(path := Path(folder, "model"), data, copies)
        printed = subprocess.check_output([sys.executable, "-c", LOAD, path], text=True)
    return list(map(float, printed.split()))


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_data_option(parser)
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--formats", nargs="+", choices=WRITERS, default=WRITERS)
    options = parse_options(parser, argv)
    data = data_folder(parser, options)
    with section("loading", options):
        print_header("Format", "Copies", "Constraints", "CPU s", "MB")
        for name in options.formats:
            for copies in (1, options.copies):
                constraints, seconds, megabytes = measure(WRITERS[name], data, copies)
                figures = f"{constraints:,.0f}", f"{seconds:.1f}", f"{megabytes:.0f}"
                print_row(name.replace("_", " "), copies, *figures)


if __name__ == "__main__":
    main()
