import numpy as np
import pytest

import metaheur as mh
from metaheur.tsp import generate
from metaheur_auto import _divided, budget, bursts, plan, recipes
from metaheur_auto._renumbered import Renumbered
from metaheur_auto._stock import Stock
from metaheur_auto.passes import solve_regions
from metaheur_auto.regions import WholeTour, tiles
from support import edges, is_permutation

POINTS = np.random.default_rng(1).random((1500, 2))
SORTS = {
    "closed": {},
    "open": {"closed": False},
    "ends": {"start": 5, "end": 9},
    "fixed": {"fixed_edges": [(i, i + 1) for i in range(0, 60, 3)]},
    "backhauls": {"backhauls": range(1000, 1500)},
}


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("size", [200, 1500])
@pytest.mark.parametrize("sort", SORTS)
def test_a_pass_shortens_the_tour_and_keeps_its_constraints(sort, size, workers):
    search = mh.Search(mh.TSP.from_coords(POINTS, **SORTS[sort]), seed=1, workers=workers)
    before = search.start("greedy").cost
    solve_regions(search, size, lambda _: recipes.kicks(), 0.05)
    result = search.result()
    assert is_permutation(result.solution, 1500)
    assert result.cost == pytest.approx(search.best_cost)
    assert result.cost < 0.98 * before


def one_burst(sort, workers):
    search = mh.Search(mh.TSP.from_coords(POINTS, **SORTS[sort]), seed=1, workers=workers)
    search.run(mh.component("method", "descent", local_search=recipes.descent()))
    bursts.kick(search, 75 * workers)
    result = search.result()  # It raises if a constraint is broken.
    assert result.cost == pytest.approx(search.best_cost)
    return result


def test_a_burst_adds_what_a_second_thread_gains_to_the_first():
    gains = [one_burst(sort, 1).cost - one_burst(sort, 2).cost for sort in SORTS]
    assert min(gains) >= 0
    assert max(gains) > 0


def test_a_burst_on_threads_repeats():
    assert one_burst("closed", 2).solution == one_burst("closed", 2).solution


def test_pasting_changes_the_tour_as_much_as_the_region_changed():
    problem = mh.TSP.from_coords(POINTS)
    tour = mh.Search(problem, seed=1).start("greedy")
    whole, cost = WholeTour(problem, tour), tour.cost
    every = list(tiles(problem, 150, np.random.default_rng(1)))
    assert is_permutation(np.concatenate(every), 1500)
    for cities in every:
        region, before = whole.cut(cities), edges(whole.order)
        result = mh.solve(region.problem, "descent", seed=1, initial=range(len(cities)))
        assert whole.paste(region, region.problem.solution(result.solution))
        cost += result.cost - region.problem.evaluate(range(len(cities)))
        assert problem.evaluate(whole.order) == pytest.approx(cost)
        assert set().union(*(edges(whole.order) - before)) <= set(cities)


def test_a_large_run_repeats_and_counts_its_iterations():
    problem = generate.uniform(3000, 1)
    first, second = (mh.solve(problem, iterations=3, seed=1) for _ in range(2))
    assert first.solution == second.solution
    assert (first.iterations, first.stopped) == (3, "iterations")


@pytest.mark.parametrize("sort", SORTS)
def test_the_plan_for_the_largest_tours_beats_a_descent(monkeypatch, sort):
    monkeypatch.setattr(plan, "_HURRIED_CITIES", 500)
    monkeypatch.setattr(plan, "_UNDIVIDED_CITIES", 1000)
    monkeypatch.setattr(_divided, "_EVOLVED_REGION", 700)
    monkeypatch.setattr(_divided, "_KICKED_REGION", 300)
    monkeypatch.setattr(budget, "own_seconds", lambda size: 0.4)
    problem = mh.TSP.from_coords(POINTS, **SORTS[sort])
    result = mh.solve(problem, seed=1)
    assert result.cost == pytest.approx(problem.evaluate(result.solution))
    assert result.cost < mh.solve(problem, "ils", iterations=1, seed=1).cost


@pytest.mark.parametrize("hurried", [500, 10_000])
def test_a_checkpoint_has_the_population_and_the_next_run_takes_it_up(
    monkeypatch, tmp_path, hurried
):
    monkeypatch.setattr(plan, "_HURRIED_CITIES", hurried)
    problem, path, seen = mh.TSP.from_coords(POINTS[:600]), tmp_path / "run.json", []

    class Listener:
        @mh.hookimpl
        def metaheur_search_finished(self, search):
            seen.append(sorted(member.cost for member in search.members))

    for iterations in (8, 9):
        mh.solve(problem, iterations=iterations, seed=1, checkpoint=path, listeners=[Listener()])
    assert len(seen[0]) == len(seen[1]) >= 10
    assert all(later <= earlier for earlier, later in zip(*seen, strict=True))
    assert seen[0] != seen[1]


def test_a_long_run_begins_with_a_short_one_on_the_same_members(monkeypatch):
    stocks, breed = [], Stock.breed

    def noting(self, count, last):
        stocks.append([tour.cost for tour in self.tours])
        breed(self, count, last)

    monkeypatch.setattr(plan, "_HURRIED_CITIES", 500)
    monkeypatch.setattr(budget, "own_seconds", lambda size: 0.5)
    monkeypatch.setattr(Stock, "breed", noting)
    mh.solve(mh.TSP.from_coords(POINTS), seed=1)
    short, long = stocks
    assert 4 * len(short) < len(long) < 10 * len(short)
    assert long[: len(short)] == short


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("sort", SORTS)
def test_a_long_run_keeps_constraints_repeats_and_beats_a_descent(monkeypatch, sort, workers):
    monkeypatch.setattr(plan, "_HURRIED_CITIES", 500)
    monkeypatch.setattr(budget, "own_seconds", lambda size: 0.15)
    problem = mh.TSP.from_coords(POINTS, **SORTS[sort])
    first, second = (mh.solve(problem, seed=1, workers=workers) for _ in range(2))
    assert first.solution == second.solution
    assert first.history[-1].cost == pytest.approx(problem.evaluate(first.solution))
    assert first.cost < mh.solve(problem, "ils", iterations=1, seed=1).cost


def test_a_long_run_on_merged_stops_meets_a_target_and_writes_its_checkpoint(monkeypatch, tmp_path):
    monkeypatch.setattr(plan, "_HURRIED_CITIES", 500)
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
