import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from metaheur.deap import toolbox
from metaheur_kernels.clock import Clock
from metaheur_kernels.gns import SequenceGA
from metaheur_kernels.move_space import CallbackSpace, ExchangeSpace
from metaheur_kernels.rng import Rng
from support import brute_force, instance, instances, length

SHARES = (0.16, 0.64, 0.04, 0.04, 0.12)


def exchange(route, move):
    """Make a move on a list: reverse the shorter of the two paths between its arcs."""
    n = len(route)
    a, b = ((route.index(city) - 1 + direction) % n for city, direction in move)
    if 2 * ((b - a) % n) > n:
        a, b = b, a
    rotated = route[a + 1 :] + route[: a + 1]
    count = (b - a) % n
    return rotated[:count][::-1] + rotated[count:]


@pytest.mark.parametrize("kind", ["points", "integers"])
def test_giving_up_a_hopeless_sequence_changes_no_run(kind):
    problem, _ = instance(kind, 60)
    settings = {"order": 6, "rises": 3, "steps": 1500, "uphill": True, "iterations": 80, "seed": 1}
    moves = ({"name": "two-exchange", "shortcut": shortcut} for shortcut in (True, False))
    cut, whole = (mh.solve(problem, "gns", move=move, **settings) for move in moves)
    assert cut.solution == whole.solution
    assert cut.logbook == whole.logbook


def test_only_the_shortcut_misses_a_sequence_that_undoes_its_own_ruin():
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    problem = mh.TSP.from_coords(np.c_[np.cos(angles), np.sin(angles)])
    tour = problem.solution([0, 2, 1, *range(3, 200)])
    ruin = [((a, 1), (a + 30, 0)) for a in (10, 50, 90, 130)]  # Each is its own inverse.
    moves, found = [*ruin, *ruin, ((0, 1), (3, 0))], []
    for shortcut in (False, True):
        ga = SequenceGA(Clock(), Rng(1), *SHARES)
        ga.enter(ExchangeSpace(tour, Rng(1), shortcut=shortcut))
        found.append(ga.evaluate(moves))
    assert found[0] == (pytest.approx(400 * math.sin(math.pi / 200)), 9)
    assert found[1][1] == 1


@given(instances(2, 25, ("integers", "asymmetric")), st.data())
def test_fitness_is_the_best_prefix_that_changes_the_cost(case, data):
    problem, matrix = case
    arcs = st.tuples(st.integers(0, problem.n - 1), st.integers(0, 1))
    moves = data.draw(st.lists(st.tuples(arcs, arcs), min_size=1, max_size=12))
    route = data.draw(st.permutations(range(problem.n)))
    centre, *costs = (
        length(matrix, r) for r in itertools.accumulate(moves, exchange, initial=route)
    )
    expected = min((cost for cost in costs if cost != centre), default=centre)
    tour = problem.solution(route)
    space, ga = ExchangeSpace(tour, Rng(1)), SequenceGA(Clock(), Rng(1), *SHARES)
    ga.enter(space)
    cost, prefix = ga.evaluate(moves)
    assert (cost, costs[prefix - 1]) == (expected, expected)
    assert tour.cost == length(matrix, tour) == centre
    space.apply(moves[:prefix])
    assert tour.cost == length(matrix, tour) == expected


def test_the_directed_operators_spare_the_best_prefix():
    problem, _ = instance("points", 50)
    ga = SequenceGA(Clock(), Rng(1), 0, 0.5, 0, 0, 0.5)
    ga.enter(ExchangeSpace(problem.solution(range(50)), Rng(2)))
    first, second = ga.sequence(10), ga.sequence(10)
    assert ga.mate(first, 3, second, 6) == [first[:3] + second[3:], second[:6] + first[6:]]
    mutated = ga.mutate(first, 4)
    assert mutated[:4] == first[:4]
    assert mutated != first


@pytest.mark.parametrize("kind", ["points", "asymmetric"])
@pytest.mark.parametrize("move", ["two-exchange", "candidate-exchange"])
def test_the_kernel_and_the_toolbox_agree(kind, move):
    problem, _ = instance(kind, 25)
    settings = {"move": move, "steps": 300, "stall": 150, "iterations": 15, "seed": 3}
    tools = toolbox(problem, "gns")
    stock, calls = tools.mate, []
    tools.register("mate", lambda a, b: calls.append(1) or stock(a, b))
    in_python = mh.solve(problem, "gns", toolbox=tools, **settings)
    in_kernel = mh.solve(problem, "gns", **settings)
    assert calls
    assert in_python.solution == in_kernel.solution
    assert in_python.logbook == in_kernel.logbook


def test_the_order_rises_after_a_failure_and_falls_back_after_a_gain():
    problem, matrix = instance("points", 8)
    result = mh.solve(problem, "gns", order=3, rises=4, steps=2000, seed=1)
    orders, centres = result.logbook.select("order", "centre")
    for i in range(1, len(orders) - 1):
        assert orders[i + 1] == (3 if centres[i] < centres[i - 1] else orders[i] + 3)
    assert orders[-4:] == [3, 6, 9, 12]
    assert result.stopped == "converged"
    assert result.cost == pytest.approx(brute_force(matrix))


def test_by_default_the_centre_goes_uphill_and_the_best_is_returned():
    problem, matrix = instance("points", 30)
    result = mh.solve(problem, "gns", order=4, seed=1)
    orders, centres, found = result.logbook.select("order", "centre", "min")
    assert centres == pytest.approx(found)
    assert any(after > before for before, after in itertools.pairwise(centres))
    for i in range(2, len(orders) - 1):  # Undoing a step uphill is no improvement.
        assert orders[i + 1] == (4 if centres[i] < min(centres[i - 2 : i]) else orders[i] + 4)
    assert (orders[-1], result.stopped) == (28, "converged")
    assert length(matrix, result.solution) == pytest.approx(min(centres))


@pytest.mark.parametrize("settings", [{"uphill": False}, {"steps": 200}, {"stall": 200}])
def test_the_centre_only_descends_if_asked_or_with_epochs_of_your_own(settings):
    result = mh.solve(instance("points", 30)[0], "gns", order=4, seed=1, **settings)
    centres = result.logbook.select("centre")
    assert centres == sorted(centres, reverse=True)


@pytest.mark.parametrize(("proportional", "scales"), [(True, [1, 2, 3]), (False, [1, 1, 1])])
def test_the_population_and_the_steps_rise_with_the_order(proportional, scales):
    problem = mh.TSP.from_matrix(np.ones((9, 9)))  # Every epoch fails.
    tools, steps = toolbox(problem, "gns"), []
    tools.register("replace", lambda members, child: steps.append((len(child), len(members))))
    settings = {"order": 2, "rises": 3, "population": 4, "steps": 5, "proportional": proportional}
    mh.solve(problem, "gns", toolbox=tools, seed=1, **settings)
    assert steps == [(2 * k, 4 * s) for k, s in enumerate(scales, 1) for _ in range(5 * s)]


class Ones(mh.CustomProblem):
    calls = 0

    def cost(self, values):
        self.calls += 1
        return values.count(0)

    def start(self, rng):
        return [0] * 12

    def move(self, values, rng):
        i = rng.randrange(12)
        return {i: 1 - values[i]}


def test_the_defaults_suit_moves_in_python():
    problem = Ones()
    mh.solve(problem, "gns", iterations=1, seed=1)
    assert problem.calls < 2000
    result = mh.solve(Ones(), "gns", seed=1)
    assert (result.cost, result.stopped) == (0, "converged")


def test_an_infinite_cost_is_deleted_first_and_never_a_parent():
    ga, costs = SequenceGA(Clock(), Rng(1), *SHARES), [1, math.inf, 2, 3]
    assert {ga.roulette(costs, False) for _ in range(50)} == {1}
    assert {ga.roulette(costs, True) for _ in range(50)} == {0, 2}


def test_a_move_is_checked_as_it_is_read():
    tour = instance("points", 9)[0].solution(range(9))
    with pytest.raises(IndexError):
        ExchangeSpace(tour, Rng(1)).apply([zip((10**8, 1), (1, 1), strict=True)])


def test_a_callback_cannot_change_the_space_under_the_ga():
    tour = instance("points", 9)[0].solution(range(9))
    ga, other = SequenceGA(Clock(), Rng(1), *SHARES), CallbackSpace(tour, print, print)
    ga.enter(CallbackSpace(tour, lambda _: ga.enter(other), print))
    with pytest.raises(RuntimeError, match="in use"):
        ga.sequence(3)
