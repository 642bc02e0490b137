"""Section 6 of the paper: the four filterings as one parameter varies, and its findings."""

from statistics import mean

from benchmarks.preferences.timing import check_agreement, timed_solve
from benchmarks.publishing import print_header, print_row
from decorum import generate
from decorum.search import BranchAndBound

FILTERINGS = ("fc", "fc+", "mac", "mac+")
# By parameter of `model_rb`: the paper's figure, its symbol, and the values tried.
SERIES = {
    "tightness": (10, "p", (0.05, 0.2, 0.35, 0.5, 0.65)),
    "activity": (11, "a", (0.01, 0.05, 0.2, 0.5)),
    "initial": (12, "I", (0.2, 0.5, 0.8, 0.95)),
    "composites": (13, "N", (0, 5, 10, 20)),
    "members": (14, "D", (2, 5, 10)),
    "variables": (15, "n", (10, 20, 30, 50)),
}


def measure(settings, seeds, limit):
    """By filtering, the mean seconds of a cold solve, and how many ran out of time."""
    runs = {name: [] for name in FILTERINGS}
    for seed in range(seeds):
        model = generate.model_rb(**settings, seed=seed).build()
        # The default goes first: it checks the others, and pays for what is compiled on first use.
        outcomes = [timed_solve(model, None, limit)]
        for name in FILTERINGS:
            model.forget()
            outcomes.append(timed_solve(model, BranchAndBound(name), limit))
            runs[name].append(outcomes[-1].seconds)
        check_agreement(outcomes, (settings, seed))
    return {name: (mean(times), times.count(limit)) for name, times in runs.items()}


def run(variables, seeds, limit):
    """Print each series, and give the mean seconds by parameter, filtering and place."""
    seconds = {}
    for parameter, (figure, symbol, values) in SERIES.items():
        print(f"\nFigure {figure}: mean CPU ms (runs out of time)")
        print(f"{symbol:>6}", *(f"{name:>11}" for name in FILTERINGS))
        seconds[parameter] = {name: [] for name in FILTERINGS}
        for value in values:
            point = measure({"variables": variables, parameter: value}, seeds, limit)
            cells = (f"{1000 * t:7.0f} " + (f"({n})" if n else "   ") for t, n in point.values())
            print(f"{value:>6}", *cells, flush=True)
            for name in FILTERINGS:
                seconds[parameter][name].append(point[name][0])
    return seconds


def findings(seconds):
    """For each finding, and each point that it covers: the slower side's time over the faster's."""

    def leads(parameter, ahead, behind, places=slice(None)):
        series = seconds[parameter]
        fast, slow = (zip(*(series[n] for n in side), strict=True) for side in (ahead, behind))
        return [min(s) / max(f) for f, s in zip(fast, slow, strict=True)][places]

    forward, maintained = FILTERINGS[:2], FILTERINGS[2:]
    low, high = slice(2), slice(-2, None)
    yield "6.3 FC and FC+ lead at low p", leads("tightness", forward, maintained, low)
    yield "6.3 FC+ beats FC at low p", leads("tightness", ["fc+"], ["fc"], low)
    yield "6.3 MAC+ beats MAC at low p", leads("tightness", ["mac+"], ["mac"], low)
    yield "6.3 MAC and MAC+ lead at high p", leads("tightness", maintained, forward, high)
    for parameter in ("activity", "initial", "composites", "members"):
        symbol = SERIES[parameter][1]
        ratios = leads(parameter, maintained, forward)
        yield f"6.4 MAC and MAC+ lead as {symbol} varies", ratios
        yield f"6.4 the lead grows with {symbol}", [ratios[-1] / ratios[0]]
    yield "6.4 MAC+ beats MAC at every I", leads("initial", ["mac+"], ["mac"])
    yield "6.5 MAC and MAC+ lead as n varies", leads("variables", maintained, forward)


def print_findings(seconds):
    print_header("Section and finding", "Verdict", "Ratios", texts=3)
    for claim, ratios in findings(seconds):
        verdict = "holds" if min(ratios) > 1 else "in part" if max(ratios) > 1 else "fails"
        print_row(claim, verdict, ", ".join(f"{ratio:.2f}" for ratio in ratios))


def plot(seconds, path):
    from matplotlib.figure import Figure

    page = Figure(figsize=(10, 5.5), layout="constrained")
    panels = page.subplots(2, 3, sharey=True).flat
    for panel, (parameter, (figure, symbol, values)) in zip(panels, SERIES.items(), strict=True):
        for name, marker in zip(FILTERINGS, "os^v", strict=True):
            panel.semilogy(values, seconds[parameter][name], marker=marker, label=name.upper())
        panel.set(title=f"Figure {figure}", xlabel=f"{symbol} ({parameter})")
    page.axes[0].legend()
    page.supylabel("mean CPU seconds to the proven optimum")
    page.savefig(path, dpi=70)
