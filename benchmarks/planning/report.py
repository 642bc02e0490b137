"""The tables. `runs` has, for each instance, a `Run` by the name of each solver."""

from statistics import geometric_mean

from benchmarks.planning.instances import TUNED

DECORUM, PEER, TWO_WORKERS = "Decorum", "CP-SAT", "Two workers"


def _line(cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def _head(titles):
    return _line(titles) + "\n|---|" + "--:|" * (len(titles) - 1)


def _cost(cost):
    return "none" if cost is None else f"{cost:,}"


def _seconds(seconds):
    return "none" if seconds is None else f"{seconds:.2f}"


def heading(solvers, options):
    titles = ["Instance", "Best known"]
    for solver in solvers:
        titles += [f"{solver}: first plan, s", *(f"{limit:g} s" for limit in options.limits)]
    if options.disruptions:
        titles.append(f"Replanned in {options.replan_limit:g} s")
        titles += [f"{PEER} in {options.peer_replan_limit:g} s"] * (PEER in solvers)
    return _head(titles)


def row(instance, runs, options):
    """A star marks a proven optimum."""
    cells = [instance.name, "" if instance.best_known is None else _cost(instance.best_known)]
    for run in runs.values():
        cells.append(_seconds(run.trace[0][0] if run.trace else None))
        cells += [_cost(run.costs.get(limit)) for limit in options.limits]
        cells[-1] += "*" * run.is_proven
    if options.disruptions:
        cells += [" / ".join(map(_cost, run.replanned)) for run in runs.values()]
    return _line(cells)


def _mean(runs, instances, solver, limit):
    costs = {each: runs[each][solver].costs.get(limit) for each in instances}
    ratios = [each.ratio(cost) for each, cost in costs.items() if cost is not None]
    missing = len(costs) - len(ratios)
    mean = f"{geometric_mean(ratios):.3f}" if ratios else "none"
    return mean + f" ({missing} with no plan)" * bool(missing and ratios)


def _replans_no_worse(runs, instances):
    pairs = [
        pair
        for each in instances
        for pair in zip(runs[each][DECORUM].replanned, runs[each][PEER].replanned, strict=True)
    ]
    wins = sum(peer is None or (ours is not None and ours <= peer) for ours, peer in pairs)
    return f"{wins} of {len(pairs)}"


def summary(runs, solvers, options):
    """Geometric means over the best known, by family, and for its held-out instances."""
    columns = [(solver, limit) for solver in solvers for limit in options.limits]
    compares_replans = options.disruptions and PEER in solvers
    titles = ["Family", *(f"{solver}, {limit:g} s" for solver, limit in columns)]
    lines = [_head(titles + ["Replans no worse"] * bool(compares_replans))]
    for family in dict.fromkeys(each.family for each in runs):
        known = [each for each in runs if each.family == family and each.best_known is not None]
        held_out = [each for each in known if each.name not in TUNED]
        parts = {family: known} if known != held_out else {}
        for title, instances in (parts | {f"{family}, held out": held_out}).items():
            if instances:
                cells = [title, *(_mean(runs, instances, *column) for column in columns)]
                if compares_replans:
                    cells.append(_replans_no_worse(runs, instances))
                lines.append(_line(cells))
    return "\n".join(lines)


def workers(runs, options):
    """How soon two workers have the cost that one had at the first limit."""
    limit = options.limits[0]
    lines = [_head(["Instance", "One worker's cost", "Reached at, s", "By two, s", "Two's cost"])]
    for instance, own in runs.items():
        if (cost := own[DECORUM].costs.get(limit)) is not None:
            times = [_seconds(own[each].seconds_to(cost)) for each in (DECORUM, TWO_WORKERS)]
            last = _cost(own[TWO_WORKERS].costs.get(limit))
            lines.append(_line([instance.name, _cost(cost), *times, last]))
    return "\n".join(lines)
