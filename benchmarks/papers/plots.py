"""The figures of docs/performance/papers.md."""

from statistics import fmean

from matplotlib.figure import Figure

from benchmarks.papers import published
from benchmarks.papers.drift import CONNECTIVITIES, KINDS, SIZES, TIGHTNESSES

COLOURS = {"bt": "C0", "hrp": "C1", "dbt": "C2", "lc": "C3", "default": "black"}
FILTERINGS = ("bc", "fc")


def _panels(rows, columns, width, height, **sharing):
    figure = Figure(figsize=(width, height), dpi=80, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def _curves(axes, xs, ys_of, filtering):
    for kind, colour in COLOURS.items():
        ys = ys_of(f"{kind}-{filtering}" if kind in KINDS else kind)
        axes.plot(xs, ys, ".-", color=colour, label=kind)
    axes.set_yscale("symlog", linthresh=1)


def _save_with_legend(figure, title, path):
    legend = figure.axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=len(COLOURS), title=title)
    figure.savefig(path)


def checks(ours, path):
    figure, panels = _panels(2, len(CONNECTIVITIES), 12, 6, sharex=True, sharey=True)
    for filtering, row in zip(FILTERINGS, panels, strict=True):
        row[0].set_ylabel(f"checks with {filtering}")
        for connectivity, axes in zip(CONNECTIVITIES, row, strict=True):

            def ys_of(name, table=ours, connectivity=connectivity):
                return [table[connectivity, tightness][name] for tightness in TIGHTNESSES]

            _curves(axes, TIGHTNESSES, ys_of, filtering)
            for kind in KINDS:
                theirs = ys_of(f"{kind}-{filtering}", published.CHECKS)
                axes.plot(TIGHTNESSES, theirs, ":", color=COLOURS[kind])
            axes.set(title=f"con = {connectivity}", xticks=TIGHTNESSES, xlabel="mt", ylim=(0, 1e6))
            axes.label_outer()
    _save_with_legend(figure, "solid: ours; dotted: published", path)


def sizes(curves, path):
    figure, panels = _panels(2, len(curves), 11, 6, sharex=True)
    for filtering, row in zip(FILTERINGS, panels, strict=True):
        row[0].set_ylabel(f"checks with {filtering}")
        for (region, by_name), axes in zip(curves.items(), row, strict=True):
            _curves(axes, SIZES, by_name.get, filtering)
            axes.set(title=region, xscale="log", xlabel="ch")
            axes.set_xticks(SIZES, map(str, SIZES))
            axes.minorticks_off()
    _save_with_legend(figure, None, path)


def before_and_after(nodes, profiles, path):
    """Each point is a base problem and an altered one; in the last panel, a variable of both."""
    figure, (row,) = _panels(1, len(nodes) + 1, 13, 3.6)
    pairs = {
        f"nodes, {name}": [(base, other) for base, *others in sets for other in others]
        for name, sets in nodes.items()
    }
    pairs["weighted degrees after probing"] = [
        pair for base, first, *_ in profiles for pair in zip(base, first, strict=True)
    ]
    for (title, points), axes in zip(pairs.items(), row, strict=True):
        axes.scatter(*zip(*points, strict=True), s=8, alpha=0.6)
        axes.set(title=title, xlabel="base", ylabel="altered", xscale="log", yscale="log")
        axes.minorticks_off()
        ends = [pick(pick(point) for point in points) for pick in (min, max)]
        axes.plot(ends, ends, color="grey", linewidth=0.8)
    figure.savefig(path)


def efforts(groups, path):
    figure, (row,) = _panels(1, len(groups), 6.5 * len(groups), 3.2)
    for (title, methods), axes in zip(groups.items(), row, strict=True):
        for place, nodes in enumerate(methods.values()):
            axes.scatter(nodes, [place] * len(nodes), s=14, alpha=0.4, color="C0")
            axes.scatter(fmean(nodes), place, s=300, marker="|", color="black")
        axes.set_yticks(range(len(methods)), methods)
        axes.set_xscale("symlog", linthresh=10)
        axes.set(title=title, xlabel="nodes on each altered problem, and their mean")
        axes.set(xlim=(-1, 1.5 * max(map(max, methods.values()))), ylim=(len(methods) - 0.5, -0.5))
    figure.savefig(path)
