import itertools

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
