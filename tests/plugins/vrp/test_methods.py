"""Every method, and every option of a run, on a fleet."""

import numpy as np
import pytest

import metaheur as mh
from metaheur_vrp import VRP, Vehicle


def deliveries(n=40, count=None, capacity=60, **options):
    rng = np.random.default_rng(n)
    vans = [Vehicle(count=count, capacity=capacity)]
    demand = [0, *rng.integers(1, 20, n - 1)]
    return VRP.from_coords(rng.random((n, 2)) * 100, vans, demand=demand, **options)


@pytest.fixture(scope="module")
def problem():
    return deliveries()


@pytest.fixture(scope="module")
def good(problem):
    return mh.solve(problem, iterations=100, seed=1)


@pytest.mark.parametrize(
    ("method", "iterations"),
    {
        "lns": 2000,
        "sa": 10,
        "ils": 80,
        "vns": 60,
        "gils": 50,
        "dpx": 5,
        "islands": 1,
        "tabu": 100,
    }.items(),
)
def test_the_general_methods_come_near_auto(problem, good, method, iterations):
    first, again = (mh.solve(problem, method, iterations=iterations, seed=1) for _ in range(2))
    assert first.cost < 1.03 * good.cost
    assert first.solution == again.solution


@pytest.mark.parametrize("method", ["auto", "lns", "sa", "ils", "vns", "gils", "dpx"])
@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_smallest_problems(method, n):
    problem = VRP.from_coords([(x, 0) for x in range(n)], [Vehicle(count=2)])
    assert mh.solve(problem, method, iterations=2, check=True).cost == 2 * (n - 1)


def test_a_fleet_with_no_room_to_spare_is_filled():
    rng = np.random.default_rng(1)
    cuts = np.sort([rng.choice(np.arange(1, 100), 4, replace=False) for _ in range(12)])
    demand = [0, *rng.permutation(np.diff(cuts, prepend=0, append=100).ravel())]
    vans = [Vehicle(count=12, capacity=100)]
    problem = VRP.from_coords(rng.random((61, 2)), vans, demand=demand)
    plan = mh.solve(problem, iterations=60, seed=1).solution
    assert [sum(demand[stop] for stop in stops) for _, stops in plan] == [100] * 12


def test_a_plan_of_very_many_routes_improves_without_a_route_more():
    problem = deliveries(700, capacity=25)
    first, last = (mh.solve(problem, iterations=count, seed=1) for count in (0, 20))
    assert last.cost < first.cost
    assert 200 < len(last.solution) <= len(first.solution)


def test_a_run_that_is_cut_short_has_gained_and_overloads_nothing():
    problem = deliveries(600, capacity=200, windows={1: (0, 999)})
    first = mh.solve(problem, iterations=0, seed=1).cost
    result = mh.solve(problem, iterations=10**4, target=0.8 * first, seed=1)
    assert result.iterations < 100
    assert problem.evaluate(result.solution) <= 0.8 * first


@pytest.mark.parametrize("method", ["auto", "lns"])
def test_an_impossible_problem_does_not_use_its_time_limit(method):
    with pytest.raises(mh.InfeasibleError, match="short") as error:
        mh.solve(deliveries(8, count=1, capacity=20), method, time_limit=60)
    assert error.value.result.seconds < 30


def test_the_longest_route_is_shared_out():
    arms = [(r * x, r * y) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)) for r in range(1, 11)]
    problem = VRP.from_coords([(0, 0), *arms], [Vehicle(count=4)], minimize="longest")
    assert mh.solve(problem, iterations=20, seed=1).cost == 20


def test_with_no_limit_it_stops_by_itself():
    assert mh.solve(deliveries(8)).stopped == "converged"


def test_a_run_starts_from_a_plan_and_ends_no_worse(problem, good):
    for initial in (
        good,
        good.solution,
        [good.solution, good.solution],
        [[0, s] for _, s in good.solution],
    ):
        assert mh.solve(problem, initial=initial, iterations=1).cost <= good.cost


def test_a_plan_that_breaks_rules_is_mended(problem, good):
    everything = [(0, list(range(1, problem.size)))]
    for initial in (everything, [(0, [1, 2])]):
        assert mh.solve(problem, initial=initial, iterations=30, seed=1).cost < 1.05 * good.cost


def test_threads_repeat_and_evaluations_are_kept_to(problem, good):
    first, again = (mh.solve(problem, workers=2, iterations=30, seed=3) for _ in range(2))
    assert first.solution == again.solution
    assert first.cost < 1.03 * good.cost
    for method in ("sisr", "lns", "sa"):
        assert mh.solve(problem, method, evaluations=333).evaluations == 333


def test_a_checkpoint_resumes_only_its_own_problem(problem, tmp_path):
    path = tmp_path / "run.checkpoint"
    first = mh.solve(problem, iterations=10, checkpoint=path)
    assert mh.solve(deliveries(), iterations=10, checkpoint=path).solution == first.solution
    with pytest.raises(mh.InputError):
        mh.solve(deliveries(capacity=61), iterations=10, checkpoint=path)


def test_a_users_own_operators(problem, good):
    def shortest_route(plan):
        return min((stops for _, stops in plan.to_list()), key=len)

    def rotate_a_route(plan, rng):
        routes = plan.to_list()
        _, stops = rng.choice(routes)
        stops.append(stops.pop(0))
        plan.assign(routes)

    destroy = [shortest_route, "route-strings", "random"]
    assert (
        mh.solve(problem, "lns", destroy=destroy, iterations=1500, seed=1).cost < 1.05 * good.cost
    )
    result = mh.solve(
        problem, "ils", perturbation=rotate_a_route, iterations=60, seed=1, check=True
    )
    assert result.cost < 1.1 * good.cost


def test_compare_tells_fleets_apart():
    fleets = {"small": deliveries(12, capacity=30), "large": deliveries(12, capacity=300)}
    runs = mh.compare(fleets, ["auto", "lns"], seeds=1, iterations=5).to_frame()
    costs = runs.groupby("instance")["cost"]
    assert costs.max()["large"] < costs.min()["small"]


def test_a_plan_of_another_problem_is_refused(problem):
    search, other = mh.Search(problem), deliveries(9).solution([])
    with pytest.raises(ValueError, match="another problem"):
        search.local_search()(other)
    with pytest.raises(ValueError, match="another problem"):
        problem.solution([]).restore(other)
