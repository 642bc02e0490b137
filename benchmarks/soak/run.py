"""The operations of the soak, and the check of each."""

from collections import Counter
from itertools import count, product
from random import Random

from ortools.sat.python import cp_model

import decorum as dc
from benchmarks.soak.rules import HIGH, LOW, random_cost, random_rule

VARIABLES = 16
MOST_RULES = 24
MOST_COSTS = 12
LEVELS = (1, 0)
STRATEGIES = [None] * 8 + [dc.search.DynamicBacktracking(filtering="mac", variables="dom/wdeg")]
STRATEGIES += [dc.search.LocalSearch()]
FREE = 3  # variables, in a count


class Soak:
    """Solutions are tested directly. Whatever claims that none exists is put to CP-SAT."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.model = dc.Model()
        self.rules = {}  # by handle
        self.costs = {}  # by handle
        self.start = {}  # the last solution
        self.serials = count()
        self.done = Counter()
        self.is_refuted = False
        for _ in range(VARIABLES):
            self._new_variable()

    def _new_variable(self):
        """Some have a range too wide to be listed, narrowed by a constraint that stays."""
        name = f"x{next(self.serials)}"
        if self.random.random() < 0.7:
            self.model.int_var(LOW, HIGH, name=name)
        else:
            x = self.model.int_var(-(10**6), 10**6, name=name)
            self.model.add((x >= LOW) & (x <= HIGH), name=f"range of {name}")

    def _pick(self):
        return self.random.choice(list(self.model.variables.values()))

    def _peer(self, handles=None, extra=None, better=None):
        """Whether CP-SAT finds a solution."""
        self.done["CP-SAT calls"] += 1
        model = cp_model.CpModel()
        x = {name: model.new_int_var(LOW, HIGH, "") for name in self.model.variables}
        for handle in self.rules if handles is None else handles:
            if rule := self.rules.get(handle):
                rule.post(model, *(x[name] for name in rule.scope))
        if extra:
            model.add(extra(x))
        if better is not None:
            better(model, x)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.cp_model_presolve = False
        status = solver.solve(model)
        assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), solver.status_name(status)
        return status == cp_model.OPTIMAL

    def _check(self, result):
        self.is_refuted = not result
        if not result:
            assert not self._peer(), "a solution was lost"
            return
        self.start = result.values
        assert self._holds(result.values), "a rule is broken"

    def _holds(self, values):
        return all(LOW <= value <= HIGH for value in values.values()) and all(
            rule.test(*(values[name] for name in rule.scope)) for rule in self.rules.values()
        )

    def add(self):
        if self.is_refuted or not self.model.consistent or len(self.rules) >= MOST_RULES:
            return self.remove()
        rule = random_rule(self.random, list(self.model.variables))
        because = None
        if self.rules and self.random.random() < 0.05:  # a copy, derived from its original
            because = self.random.choice(list(self.rules))
            rule = self.rules[because]
        expression, group = self._stated(rule), self.random.choice([None, None, "a", "b"])
        self.rules[self.model.add(expression, because=because, group=group)] = rule

    def add_cost(self):
        if len(self.costs) >= MOST_COSTS:
            return self._remove([self.random.choice(list(self.costs))])
        cost = random_cost(self.random, list(self.model.variables), LEVELS)
        self.costs[self.model.add(self._stated(cost), group="costs")] = cost

    def _stated(self, rule):
        return rule.expression(*(self.model.variables[name] for name in rule.scope))

    def replace(self):
        """With one of either kind."""
        if handles := [c for c in (*self.rules, *self.costs) if c.because is None]:
            handle, names = self.random.choice(handles), list(self.model.variables)
            is_cost = self.random.random() < 0.4 and len(self.costs) <= MOST_COSTS
            new = (
                random_cost(self.random, names, LEVELS)
                if is_cost
                else random_rule(self.random, names)
            )
            self.model.replace(handle, self._stated(new))
            self.rules.pop(handle, None), self.costs.pop(handle, None)
            (self.costs if is_cost else self.rules)[handle] = new
            self._remove([])

    def remove_group(self):
        if groups := list(self.model.groups):
            self._remove(self.model.groups[self.random.choice(groups)])

    def _remove(self, handles):
        self.model.remove(*handles)
        standing = self.model.constraints
        self.rules = {c: rule for c, rule in self.rules.items() if standing.get(c.name) is c}
        self.costs = {c: cost for c, cost in self.costs.items() if standing.get(c.name) is c}
        self.is_refuted = False

    def remove(self):
        self._remove(self.random.sample(list(self.rules), min(1, len(self.rules))))

    def replace_variable(self):
        x = self._pick()
        self._remove([c for c, rule in (self.rules | self.costs).items() if x.name in rule.scope])
        if f"range of {x.name}" in self.model.constraints:
            self.model.remove(f"range of {x.name}")
        self.model.remove_var(x)
        self._new_variable()

    def solve(self):
        self._check(self.model.solve(self.random.choice(STRATEGIES)))

    def move_least(self):
        self._check(self.model.solve(minimal_change=True))

    def minimize(self):
        names = self.random.sample(list(self.model.variables), 3)
        self.model.minimize(sum(self.model.variables[name] for name in names))
        result = self.model.solve()
        self.model.minimize(None)
        self._check_optimum(result, names, 0)
        assert not result or result.objective == sum(result[names])

    def reoptimise(self):
        move_cost = self.random.choice([0, 0, 1, 4])
        self._check_optimum(self.model.solve(move_cost=move_cost or None), [], move_cost)

    def _check_optimum(self, result, objective, move_cost):
        start = {name: v for name, v in self.start.items() if name in self.model.variables}
        self._check(result)
        if not result:
            return
        values = result.values
        bill = {c: cost.amount(*(values[n] for n in cost.scope)) for c, cost in self.costs.items()}
        assert result.costs == {c.name: amount for c, amount in bill.items() if amount}
        totals = {n: sum(bill[c] for c in bill if self.costs[c].level == n) for n in LEVELS}
        totals[0] += sum(result[objective]) + move_cost * sum(values[n] != start[n] for n in start)
        assert result.cost == result.cost_bound == totals[0]

        def better(model, x):
            sums = {level: [] for level in LEVELS}
            for cost in self.costs.values():
                sums[cost.level].append(cost.post(model, *(x[name] for name in cost.scope)))
            sums[0] += [x[name] for name in objective]
            for name, value in start.items() if move_cost else ():
                sums[0].append(move_cost * (moved := model.new_bool_var("")))
                model.add(x[name] == value).only_enforce_if(~moved)
            model.add(sum(10_000**n * (sum(sums[n]) - totals[n]) for n in LEVELS) < 0)

        # Not a comparison of optima: CP-SAT 9.15 without presolve has missed a valid solution.
        assert not self._peer(better=better), "a wrong optimum"

    def read_domain(self):
        if self.model.consistent:
            x = self._pick()
            gone = [value for value in range(LOW, HIGH + 1) if value not in x.domain]
            if gone:
                value = self.random.choice(gone)
                assert not self._peer(extra=lambda peer: peer[x.name] == value)

    def assume(self):
        x, value = self._pick(), self.random.randint(LOW, HIGH)
        with self.model.assuming(x == value):
            result = self.model.solve()
        if result:
            assert result[x] == value
            self._check(result)
        else:
            assert not self._peer(extra=lambda peer: peer[x.name] == value)

    def ask_why(self):
        x, value = self._pick(), self.random.randint(LOW, HIGH)
        reason = self.model.why(x != value, among=list(self.rules))
        blamed = reason and reason.constraints
        is_possible = self._peer(blamed, lambda peer: peer[x.name] == value)
        assert is_possible == (reason is None), "a wrong reason"

    def ask_conflict(self):
        x, y = self._pick(), self._pick()
        with self.model.assuming(x + y == 2 * HIGH):
            reason = self.model.conflict(among=list(self.rules), grouped=True)
        assert reason is None or reason.summary
        blamed = reason and reason.constraints
        is_possible = self._peer(blamed, lambda peer: peer[x.name] + peer[y.name] == 2 * HIGH)
        assert is_possible == (reason is None), "a wrong conflict"

    def ask_why_not(self):
        x, value = self._pick(), self.random.randint(LOW, HIGH)
        # Shrinking a reason frees the wide variables of their ranges, which can take long.
        result = self.model.why_not(x == value, time_limit=5).result
        if result is None:
            assert not self._peer(extra=lambda peer: peer[x.name] == value), "a lost wish"
        else:
            assert result[x] == value and self._holds(result.values)

    def ask_bounds(self):
        if self._peer():
            x, y = self._pick().name, self._pick().name
            low, high = self.model.bounds(2 * self.model.variables[x] - self.model.variables[y])
            for end, sign in (low, -1), (high, 1):
                assert self._peer(extra=lambda v, end=end: 2 * v[x] - v[y] == end)
                assert not self._peer(extra=lambda v, e=end, s=sign: s * (2 * v[x] - v[y] - e) > 0)

    def count_nearby(self):
        """With all but a few variables as they were."""
        names = list(self.model.variables)
        free = self.random.sample(names, FREE)
        fixed = {name: self.start.get(name, 0) for name in names if name not in free}
        choices = product(range(LOW, HIGH + 1), repeat=FREE)
        expected = sum(self._holds(fixed | dict(zip(free, c, strict=True))) for c in choices)
        with self.model.assuming(*(self.model.variables[n] == v for n, v in fixed.items())):
            assert self.model.count() == expected, "a wrong count"
            assert not expected or self._holds(self.model.sample(1)[0].values)

    def fit_task(self):
        """It fits beside a fixed one just where the variable that it starts at can allow."""
        x, model = self._pick(), self.model
        fixed, task = model.task(3, 2, 5), model.task(2, LOW, HIGH + 2, optional=True)
        with model.assuming(task.present, task.start == x, dc.no_overlap([fixed, task])):
            result = model.solve()
        model.remove_var(task), model.remove_var(fixed)
        if result:
            self.start = {name: result[name] for name in model.variables}
            assert self._holds(self.start) and not 0 < result[x] < 5
        else:
            assert not self._peer(extra=lambda peer: peer[x.name] <= 0)
            assert not self._peer(extra=lambda peer: peer[x.name] >= 5)

    def forget(self):
        solution, *others = (self.random.random() < 0.5 for _ in range(3))
        self.model.forget(solution, *others)
        self.start = {} if solution else self.start

    def step(self):
        (operation,) = self.random.choices(list(SHARES), list(SHARES.values()))
        self.done[operation.__name__] += 1
        operation(self)


SHARES = {
    Soak.add: 52,
    Soak.remove: 24,
    Soak.solve: 16,
    Soak.add_cost: 5,
    Soak.replace: 3,
    Soak.remove_group: 0.2,
    Soak.reoptimise: 2,
    Soak.assume: 2,
    Soak.read_domain: 2,
    Soak.move_least: 1,
    Soak.minimize: 1,
    Soak.ask_why: 1,
    Soak.replace_variable: 0.7,
    Soak.forget: 0.3,
    Soak.ask_conflict: 0.2,
    Soak.ask_why_not: 0.2,
    Soak.ask_bounds: 0.15,
    Soak.count_nearby: 0.15,
    Soak.fit_task: 0.2,
}
