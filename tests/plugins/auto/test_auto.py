import math

import numpy as np
import pytest

import metaheur as mh
from metaheur.search import _reducing
from metaheur.search.threads import ThreadPool
from metaheur.tsp import generate
from metaheur_auto import _lists, _regions, _schedule, _worker, method
from metaheur_auto._renumbered import Renumbered
from metaheur_auto._steps import Steps
from metaheur_kernels.clock import OutOfTime
from support import edges, instance, is_permutation

POINTS = np.random.default_rng(1).random((1500, 2))
SORTS = {
    "closed": {},
    "open": {"closed": False},
    "ends": {"start": 5, "end": 9},
    "fixed": {"fixed_edges": [(i, i + 1) for i in range(0, 60, 3)]},
    "backhauls": {"backhauls": range(1000, 1500)},
}


def one_burst(sort, workers):
    search = mh.Search(mh.TSP.from_coords(POINTS, **SORTS[sort]), seed=1, workers=workers)
    search.branch = mh.Search(search.problem, seed=2).branch  # The first thread draws alike.
    with ThreadPool(search) as pool:
        steps = Steps(search, pool)
        steps.iterated_lk(steps.first_descent(), 75 * workers)
    result = search.result()  # It raises if a constraint is broken.
    assert result.cost == pytest.approx(search.best_cost)
    return result


def test_a_burst_adds_what_a_second_thread_gains_to_the_first():
    gains = [one_burst(sort, 1).cost - one_burst(sort, 2).cost for sort in SORTS]
    assert min(gains) >= 0
    assert max(gains) > 0


def test_a_burst_on_threads_repeats():
    assert one_burst("closed", 2).solution == one_burst("closed", 2).solution


@pytest.mark.parametrize("sort", SORTS)
def test_a_tour_changes_as_much_as_its_region_did(sort):
    problem = mh.TSP.from_coords(POINTS, **SORTS[sort])
    tour = mh.Search(problem, seed=1).start("greedy")
    order, cost, tiles = tour.to_array(), tour.cost, _regions._tiles(problem, 150)
    assert len(np.unique(np.concatenate(tiles))) == sum(map(len, tiles)) >= 1499
    for cities in tiles:
        region, before = _regions.Region(problem, order, cities), edges(order)
        result = mh.solve(region.problem, "descent", seed=1, initial=range(len(cities)))
        order = region.expand(region.problem.solution(result.solution))
        cost += result.cost - region.problem.evaluate(range(len(cities)))
        route = problem.decode(mh.Tour(problem.costs, order))
        assert problem.evaluate(route) == pytest.approx(cost)
        assert set().union(*(edges(order) - before)) <= set(cities)
    assert cost < 0.98 * tour.cost


def test_a_large_run_repeats_and_counts_its_iterations(monkeypatch):
    def run(pause):  # How long it waits to look at its best tour again must not matter.
        monkeypatch.setattr(_reducing, "run_paced", lambda work: (work(), pause)[1])
        return mh.solve(problem, iterations=3, seed=1)

    problem = generate.uniform(3000, 1)
    first, second = run(0), run(1e9)
    assert first.solution == second.solution
    assert (first.iterations, first.stopped) == (3, "iterations")


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("sort", SORTS)
def test_regions_keep_constraints_and_beat_a_descent(monkeypatch, sort, workers):
    monkeypatch.setattr(_worker, "LARGE", 500)
    monkeypatch.setattr(method, "_UNDIVIDED_CITIES", 1000)
    monkeypatch.setattr(_regions, "_REGION_CITIES", 700)
    monkeypatch.setattr(_schedule, "allowance_of", lambda search: 6)
    problem = mh.TSP.from_coords(POINTS, **SORTS[sort])
    result = mh.solve(problem, seed=1, workers=workers)
    assert is_permutation(result.solution, 1500)
    assert result.history[-1].cost == pytest.approx(problem.evaluate(result.solution))
    assert result.cost < mh.solve(problem, "ils", iterations=1, seed=1).cost


def test_regions_share_a_limit(monkeypatch):
    shares = []

    def noting(search, allowance):
        shares.append(search.iterations_left)
        search.add_iterations(search.iterations_left)

    monkeypatch.setattr(_regions, "_REGION_CITIES", 500)
    monkeypatch.setattr(_schedule, "improve", noting)
    result = mh.solve(mh.TSP.from_coords(POINTS), _regions.improve, iterations=30)
    assert (shares, result.iterations) == ([10, 10, 10], 30)


@pytest.mark.parametrize(("large", "population"), [(500, 12 // 2 + 1), (10_000, 12)])
def test_a_checkpoint_has_the_population_and_the_next_run_takes_it_up(
    monkeypatch, tmp_path, large, population
):
    monkeypatch.setattr(_worker, "LARGE", large)
    problem, path, seen = mh.TSP.from_coords(POINTS[:600]), tmp_path / "run.json", []

    class Listener:
        @mh.hookimpl
        def metaheur_search_finished(self, search):
            seen.append(sorted(member.cost for member in search.members))

    for iterations in (2, 3):
        mh.solve(problem, iterations=iterations, seed=1, checkpoint=path, listeners=[Listener()])
    assert len(seen[0]) == len(seen[1]) == population
    assert all(later <= earlier for earlier, later in zip(*seen, strict=True))
    assert seen[0] != seen[1]


def test_asymmetric_costs_are_patched_even_if_the_lists_take_all_the_time(monkeypatch):
    problem = instance("asymmetric", 300)[0]

    def slow_lists(search, count):
        raise OutOfTime

    monkeypatch.setattr(_lists, "_quadrants", slow_lists)
    patched = mh.Search(problem, seed=1).constructor("patching")()
    assert mh.solve(problem, seed=1).cost <= patched.cost + 0.01 * abs(patched.cost)


@pytest.mark.parametrize("speed", [1e-3, 1, 1e3])
def test_the_runs_grow_and_fill_the_time_on_a_processor_of_any_speed(monkeypatch, speed):
    search, populations = mh.Search(generate.uniform(1000, 1), time_limit=1e6 / speed), []

    class Simulated(Steps):
        """A member takes a 400th of the time: half to make, and half to breed."""

        def local_optima(self, count):
            search.clock.advance(1250 / speed)
            return [None]

        def edge_assembly(self, members):
            search.clock.advance(len(members) * 1250 / speed)
            populations.append(len(members))
            return search.best()

    monkeypatch.setattr(_schedule, "Steps", Simulated)
    search.run(lambda search: _schedule.improve(search, math.inf))
    assert populations[:-1] == [12, 18, 27, 41]
    assert 302 <= populations[-1] <= 1.2 * 302


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("sort", SORTS)
def test_a_large_run_keeps_constraints_repeats_and_beats_a_descent(monkeypatch, sort, workers):
    monkeypatch.setattr(_worker, "LARGE", 500)
    monkeypatch.setattr(_schedule, "allowance_of", lambda search: 8)
    problem = mh.TSP.from_coords(POINTS, **SORTS[sort])
    first, second = (mh.solve(problem, seed=1, workers=workers) for _ in range(2))
    assert first.solution == second.solution
    assert first.history[-1].cost == pytest.approx(problem.evaluate(first.solution))
    assert first.cost < mh.solve(problem, "ils", iterations=1, seed=1).cost


def test_a_large_run_on_merged_stops_meets_a_target_and_writes_its_checkpoint(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(_worker, "LARGE", 500)
    target = 1.01 * mh.solve(mh.TSP.from_coords(POINTS[:600]), iterations=30, seed=1).cost
    problem, path, written = mh.TSP.from_coords([*POINTS[:600]] * 2), tmp_path / "run.json", []

    class Listener:
        @mh.hookimpl
        def metaheur_best_improved(self):
            written.append(path.exists())

    result = mh.solve(problem, target=target, seed=1, checkpoint=path, listeners=[Listener()])
    assert (result.stopped, result.cost <= target) == ("target", True)
    assert written[-1]


@pytest.mark.parametrize("name", ["kroA200.tsp", "gr229.tsp", "p43.atsp", "rbg323.atsp"])
def test_published_optima(data, optima, name):
    problem, optimum = mh.load(data / "tsplib" / name), optima[name.split(".")[0]]
    assert mh.solve(problem, iterations=3000, target=optimum, seed=1).cost == optimum


def test_without_a_limit_it_stops_and_repeats():
    first, second = (mh.solve(generate.uniform(120, 1), seed=1) for _ in range(2))
    assert (first.stopped, first.solution) == ("converged", second.solution)
    assert first.iterations == second.iterations


@pytest.mark.parametrize("sort", SORTS)
def test_a_renumbered_tour_costs_the_same_and_comes_back_whole(sort):
    problem = mh.TSP.from_coords(POINTS, **SORTS[sort])
    tour, renumbered = mh.Search(problem, seed=1).start("greedy"), Renumbered(problem)
    twin = renumbered.contract(tour)
    assert list(twin) != list(tour)
    assert renumbered.problem.evaluate(renumbered.problem.decode(twin)) == pytest.approx(tour.cost)
    assert renumbered.expand(twin).distance(tour) == 0
