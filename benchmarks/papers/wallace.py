"""The tables of "Solving Dynamic Constraint Satisfaction Problems: Relations between Problem
Alteration and Search Performance"."""

from math import sqrt
from statistics import correlation, fmean, geometric_mean, median, stdev

from benchmarks.papers import perturbed, plots, published
from benchmarks.papers.effort import cut_off
from benchmarks.papers.markdown import number, print_table, series
from benchmarks.papers.perturbed import base_of, cold_runs, default_cold, default_warm
from benchmarks.papers.policies import last_values, policies
from benchmarks.publishing import section


def mean_nodes(efforts):
    return fmean(effort["nodes"] for effort in efforts)


def each(sets, function):
    return [[function(case) for case in cases] for cases in sets]


def flat(rows):
    return [item for row in rows for item in row]


def altered(rows):
    return flat(row[1:] for row in rows)


def spread(rows):
    """The typical factor between the greatest and the least of a set."""
    return geometric_mean(max(row) / min(row) for row in rows)


def base_to_altered(rows):
    return correlation(flat([row[0]] * len(row[1:]) for row in rows), altered(rows))


def rank_correlation(xs, ys):
    def ranks(values):
        return [sum((other < v) + (other == v) / 2 for other in values) for v in values]

    return correlation(ranks(xs), ranks(ys))


def print_sets(title, columns):
    """As many sets as the shortest column has."""
    rows = list(zip(*columns.values(), strict=False))
    spreads = ["Spread", *(spread(column[: len(rows)]) for column in columns.values())]
    lines = [[place, *map(series, row)] for place, row in enumerate(rows, 1)]
    print_table(title, ["Set", *columns], [*lines, spreads])


def default_nodes(study, sets):
    return each(sets, lambda case: max(1, study.measure(default_cold, case)["nodes"]))


def unpredictability(study, sets, options):
    """Table 1. Gives the nodes of every problem, by ordering."""
    runs = study.sample.runs
    efforts = {
        ordering: each(sets, lambda case, by=ordering: study.measure(cold_runs, case, by, runs))
        for ordering in published.TABLE_1
    }
    nodes = {ordering: each(rows, mean_nodes) for ordering, rows in efforts.items()}
    nodes["default"] = default_nodes(study, sets)
    columns = {}
    for ordering, theirs in published.TABLE_1.items():
        columns |= {f"{ordering}, published": theirs, ordering: nodes[ordering]}
    print_sets("Table 1: nodes", {**columns, "default": nodes["default"]})

    def repeatability(ordering):
        """The correlation to expect of two samples of one problem, by Spearman and Brown."""
        halves = ([mean_nodes(e[start::2]) for e in flat(efforts[ordering])] for start in (0, 1))
        agreement = correlation(*halves)
        return 2 * agreement / (1 + agreement)

    leads = each(
        [zip(*pair, strict=True) for pair in zip(nodes["fd"], nodes["ff2"], strict=True)],
        lambda pair: pair[0] < pair[1],
    )
    flips = [lead != row[0] for row in leads for lead in row[1:]]
    rows = [
        ["Mean nodes, altered problems", series(published.MEAN_NODES.values())]
        + [fmean(altered(rows)) for rows in nodes.values()],
        ["Spread", "", *map(spread, nodes.values())],
        ["Correlation of base and altered", f"{published.FIGURE_1_CORRELATION} (fd)"]
        + [base_to_altered(rows) for rows in nodes.values()],
        ["Correlation of a problem with itself", "", *map(repeatability, efforts), ""],
        ["The better of fd and ff2 changes", "", f"{sum(flips)} of {len(flips)}", "", ""],
    ]
    with section("alterations", options):
        print_table("Over all sets", ["", "Published", *nodes], rows)
    return nodes


def all_solutions(study, sets, nodes):
    """Tables 2 and 3, on as many sets as the paper shows."""
    measured = each(sets[: len(published.TABLE_2)], lambda case: study.measure(policies, case))
    counts = each(measured, lambda one: one["solutions"])
    print_sets("Table 2: solutions", {"Published": published.TABLE_2, "Ours": counts})
    links = [correlation(flat(counts), flat(rows[: len(counts)])) for rows in nodes.values()]
    print(
        f"\nCorrelation of solutions and nodes, for {' / '.join(nodes)}: {series(links)}"
        f" (published: {published.SOLUTIONS_CORRELATION})"
    )
    columns = {
        "Promise x 1,000, published": published.TABLE_3_PROMISE,
        "Ours": each(measured, lambda one: 1000 * one["promise"]),
        "Mistake tree, published": published.TABLE_3_MISTAKES,
        "Ours, fd": each(measured, lambda one: fmean(one["mistakes"] or [1])),
        "Ours, default": each(measured, lambda one: fmean(one["mistakes by default"] or [1])),
    }
    print_sets("Table 3: promise and fail-firstness", columns)


def contention(study, sets):
    """Table 4. Gives the weighted degrees that probing finds in every problem."""

    def profiles(source):
        return each(
            sets, lambda c: perturbed.weighted_degrees(c, study.measure(source, c)["weights"])
        )

    def summary(rows):
        values = flat(rows)
        return [len(values), *(f"{pick(values):.2f}" for pick in (min, median, max))]

    def correlations(rows):
        return [[rank_correlation(base, other) for other in others] for base, *others in rows]

    probed = profiles(perturbed.probed_weights)
    rows = [
        ["Probing, published", *summary(published.TABLE_4)],
        ["Probing, our first five sets", *summary(correlations(probed[:5]))],
        ["Probing, all our sets", *summary(correlations(probed))],
        ["One cold solve by the default", *summary(correlations(profiles(default_cold)))],
    ]
    header = ["Weights from", "Pairs", "Least", "Median", "Greatest"]
    print_table("Table 4: rank correlation of weighted degrees", header, rows)
    cost = mean_nodes(study.measure(perturbed.probed_weights, case) for case in flat(sets))
    print(f"\nNodes of one probing: {number(cost)} (published: {published.PROBING_NODES:,})")
    return probed


def weighted_searches(study, title, sets, theirs, runs, cutoff=None):
    """Tables 5 and 7. Gives each altered problem's nodes, by method."""
    methods = {
        "dom/wdeg": lambda case: study.measure(cold_runs, case, "dom/wdeg", runs, cutoff),
        "rndi": lambda case: study.measure(perturbed.after_probing, case, case, runs, cutoff),
        "rndi-orig": lambda case: study.measure(
            perturbed.after_probing, case, base_of(case), runs, cutoff
        ),
        "default, cold": lambda case: [study.measure(default_cold, case)],
        "default, live": lambda case: [study.measure(default_warm, case)],
    }
    nodes, rows = {}, []
    for name, method in methods.items():
        efforts = [method(case) for case in altered(sets)]
        nodes[name] = [mean_nodes(problem) for problem in efforts]
        averages = [fmean(nodes[name]), median(nodes[name])]
        rows.append([name, theirs.get(name, ""), *averages, cut_off(flat(efforts))])
    print_table(title, ["Method", "Published", "Mean nodes", "Median", "Cut off"], rows)
    for name in ("dom/wdeg", "rndi"):
        gaps = [a - b for a, b in zip(nodes[name], nodes["rndi-orig"], strict=True)]
        t = fmean(gaps) / stdev(gaps) * sqrt(len(gaps))
        print(f"\n{name} less rndi-orig: paired t({len(gaps) - 1}) = {t:.2f}")
    return nodes


def counting(study, sets):
    rows = []
    for ordering in ("fd", "ff2", "dom/wdeg"):
        searches = [study.measure(last_values, case, ordering) for case in altered(sets[:5])]
        extra = fmean(one["last values"] for one in searches) / mean_nodes(searches)
        rows.append([ordering, f"{extra:.0%}"])
    print_table("If a variable's last value counted as a node", ["Ordering", "More nodes"], rows)


def thrashing(study, sets, scratch):
    """Section 5. Gives each altered problem's nodes, by setting."""
    sample = study.sample
    cases = altered(sets[: sample.repaired_problems])
    nodes, rows = {}, []
    for (ordering, values), theirs in published.LOCAL_CHANGES.items():
        efforts = [
            study.measure(perturbed.local_changes, case, ordering, values, sample.repair_cutoff)
            for case in cases
        ]
        name = f"{ordering}, {values}"
        nodes[name] = [effort["nodes"] for effort in efforts]
        anew = fmean(altered(scratch[ordering][: sample.repaired_problems]))
        rows.append(
            [name, theirs, mean_nodes(efforts), median(nodes[name]), cut_off(efforts), anew]
        )
    live = [study.measure(default_warm, case) for case in cases]
    nodes["default, live"] = [effort["nodes"] for effort in live]
    anew = mean_nodes(study.measure(default_cold, case) for case in cases)
    middle = median(nodes["default, live"])
    rows.append(["default, live", "", mean_nodes(live), middle, cut_off(live), anew])
    header = ["Orderings", "Published", "Mean nodes", "Median", "Cut off", "From scratch"]
    print_table("Local changes", header, rows)
    return nodes


def report_random(study, options):
    sets = perturbed.draw_sets(study, "random", study.sample.problems)
    nodes = unpredictability(study, sets, options)
    all_solutions(study, sets, nodes)
    with section("contention", options):
        profiles = contention(study, sets)
    with section("weights", options):
        weighted = weighted_searches(study, "Table 5", sets, published.TABLE_5, study.sample.runs)
    counting(study, sets)
    with section("local-changes", options):
        repairs = thrashing(study, sets, nodes)
    plots.before_and_after(nodes, profiles, options.plots / "papers-alteration.png")
    plots.efforts(
        {"Weights": weighted, "Local changes": repairs}, options.plots / "papers-efforts.png"
    )


def report_shops(study, options):
    runs, cutoff = study.sample.shop_runs, study.sample.shop_cutoff
    sets = perturbed.draw_sets(study, "shop", study.sample.shops)

    def by_degree(case):
        return study.measure(cold_runs, case, "dom/fd", runs, cutoff)

    # Where even the base problem is cut off, a row would show nothing.
    shown = [cases for cases in sets if mean_nodes(by_degree(cases[0])) < cutoff]
    efforts = each(shown, by_degree)
    columns = {
        "dom/fd, published": published.TABLE_6,
        "dom/fd": each(efforts, lambda runs: max(1, mean_nodes(runs))),
        "default": default_nodes(study, shown),
    }
    print_sets("Table 6: nodes", columns)
    print(f"\nShops left out: {len(sets) - len(shown)}; cut off: {cut_off(flat(flat(efforts)))}")
    with section("open-shops", options):
        weighted = weighted_searches(study, "Table 7", sets, published.TABLE_7, runs, cutoff)
    plots.efforts({"Open shops": weighted}, options.plots / "papers-shops.png")
