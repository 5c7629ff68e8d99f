import itertools
import math

import pytest

import metaheur as mh
from metaheur import testing

WEIGHTS = [23, 41, 7, 58, 12, 35, 90, 4, 66, 19, 81]


class Partition(mh.CustomProblem):
    def cost(self, values):
        return sum(weight * sign for weight, sign in zip(WEIGHTS, values, strict=True)) ** 2

    def start(self, rng):
        return [1] * len(WEIGHTS)

    def move(self, values, rng):
        place = rng.randrange(len(values))
        return {place: -values[place]}


class Richer(Partition):
    def delta(self, values, changes):
        return self.cost([changes.get(i, v) for i, v in enumerate(values)]) - self.cost(values)

    def crossover(self, first, second, rng):
        return [rng.choice(pair) for pair in zip(first, second, strict=True)]


class WrongDelta(Partition):
    def delta(self, values, changes):
        return -1


OPTIMUM = min(map(Partition().cost, itertools.product((1, -1), repeat=len(WEIGHTS))))


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        *itertools.product([Partition(), Richer()], ["auto", "ils", "vns", "gns"]),
        (Richer(), "gils"),
        (Richer(), "dpx"),
    ],
)
def test_the_general_loops_solve_it(problem, method):
    settings = {"steps": 200} if method == "gns" else {}
    result = mh.solve(
        problem, method, iterations=300, target=OPTIMUM, seed=1, check=True, **settings
    )
    assert result.cost == problem.cost(result.solution) == OPTIMUM


@pytest.mark.parametrize("method", ["gils", "dpx", "eax"])
def test_a_method_that_lacks_something_names_those_that_do_not(method):
    with pytest.raises(mh.UnsupportedError, match=r"take it:.*ils"):
        mh.solve(Partition(), method)


def test_a_wrong_delta_is_found():
    testing.check_problem(Richer())
    with pytest.raises(mh.PluginError, match="claims"):
        testing.check_problem(WrongDelta())


def test_a_result_is_saved_and_resumed(tmp_path):
    first = mh.solve(Partition(), iterations=20, seed=1)
    first.save(tmp_path / "best.json")
    assert mh.load_solution(tmp_path / "best.json", Partition()) == first.solution
    assert len(first.plot().axes) == 1


class Packing(Richer):
    """Take as much as fits into 200, where 1 takes an item."""

    maximize = True
    distance = WEIGHTS  # Data, under a name that problems use for a method.

    def cost(self, values):
        return sum(weight for weight, sign in zip(WEIGHTS, values, strict=True) if sign > 0) ** 2

    def violation(self, values):
        return max(0, self.cost(values) ** 0.5 - 200)


class Forbidding(Partition):
    def cost(self, values):
        return math.inf if values[0] == values[1] else super().cost(values)


@pytest.mark.parametrize("method", ["auto", "ils", "gils", "dpx", "gns"])
def test_it_maximises_within_a_constraint(method):
    every = list(itertools.product((1, -1), repeat=len(WEIGHTS)))
    best = max(Packing().cost(values) for values in every if not Packing().violation(values))
    result = mh.solve(Packing(), method, evaluations=50_000, target=best, seed=1)
    assert result.cost == result.history[-1].cost == best


def test_it_leaves_an_infinite_start():
    best = min(map(Forbidding().cost, itertools.product((1, -1), repeat=len(WEIGHTS))))
    assert mh.solve(Forbidding(), target=best, seed=1).cost == best


@pytest.mark.parametrize(
    ("method", "body", "message"),
    [
        ("cost", lambda self, values: math.nan, "Faulty.cost returned NaN"),
        ("cost", lambda self, values: values.pop(), "Faulty.cost changes its values"),
        ("move", lambda self, values, rng: values.clear(), "Faulty.move changes its values"),
        ("violation", lambda self, values: 2, "violation of 2,"),
        ("start", 0, "Faulty.start must be a method"),
    ],
)
def test_a_faulty_method_is_named(method, body, message):
    with pytest.raises(mh.MetaheurError, match=message):
        mh.solve(type("Faulty", (Partition,), {method: body})(), evaluations=50)


@pytest.mark.parametrize("rule", ["annealing", "threshold", "record-to-record"])
def test_acceptance_ignores_an_offset(rule):
    class Shifted(Partition):
        def cost(self, values):
            return super().cost(values) + 10**9

    def verdicts(problem):
        search = mh.Search(problem, seed=1, iterations=200)
        solution, accept, answers = search.start(), search.acceptance(rule), []
        for _ in search.loop():
            current_cost = solution.cost
            search.perturbation()(solution)
            search.report(solution)
            answers.append(accept(solution, current_cost))
            solution.commit() if answers[-1] else solution.rollback()
        return answers

    assert verdicts(Shifted()) == verdicts(Partition())
    assert len(set(verdicts(Partition()))) == 2
