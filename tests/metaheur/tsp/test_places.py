"""Many stops at one address are solved as one stop."""

import numpy as np
import pytest

import metaheur as mh
from metaheur.tsp import candidates
from support import distances, is_permutation, length

ADDRESSES = np.random.default_rng(0).random((40, 2))
ADDRESS_OF = np.random.default_rng(1).permutation(np.repeat(np.arange(40), 12))
STOPS = ADDRESSES[ADDRESS_OF]
JITTER = np.random.default_rng(2).random(STOPS.shape)


@pytest.fixture(scope="module")
def best():
    return mh.solve(mh.TSP.from_coords(ADDRESSES), seed=1).cost


def skewed(diagonal):
    costs = distances(ADDRESSES) * np.random.default_rng(3).uniform(1, 1.2, (40, 40))
    return (costs + diagonal)[np.ix_(ADDRESS_OF, ADDRESS_OF)]


SORTS = {
    "points": lambda: mh.TSP.from_coords(STOPS),
    "nearly": lambda: mh.TSP.from_coords(STOPS + 1e-7 * JITTER),
    "space": lambda: mh.TSP.from_coords(np.column_stack([STOPS.round(0), STOPS[:, 0]])),
    "globe": lambda: mh.TSP.from_coords(STOPS, "great-circle"),
    "geo": lambda: mh.TSP.from_coords(50 * STOPS, "geo"),
    "rounded": lambda: mh.TSP.from_coords(1000 * STOPS, "euc_2d"),
    "matrix": lambda: mh.TSP.from_matrix(skewed(0)),
    "matrix with service": lambda: mh.TSP.from_matrix(skewed(1)),
    "matrix nearly": lambda: mh.TSP.from_matrix(distances(STOPS + 1e-7 * JITTER)),
}


@pytest.mark.parametrize("sort", SORTS)
def test_the_places_are_the_addresses(sort):
    pairs = set(zip(SORTS[sort]().shared_places.of_stops(), ADDRESS_OF, strict=True))
    assert len(pairs) == len({place for place, _ in pairs}) == 40


def test_spread_stops_share_no_places():
    remote = np.vstack([JITTER, [[1e6, 1e6]]])
    assert mh.TSP.from_coords(JITTER).shared_places is None
    assert mh.TSP.from_coords(remote).shared_places is None
    assert mh.TSP.from_matrix(distances(JITTER)).shared_places is None


@pytest.mark.parametrize("jitter", [0, 1e-7])
@pytest.mark.parametrize("method", ["auto", "ils", "eax"])
def test_many_stops_cost_no_more_than_their_addresses(method, jitter, best):
    stops = STOPS + jitter * JITTER
    settings = {"auto": {}, "ils": {"local_search": "three-opt"}, "eax": {"population": 20}}[method]
    iterations = 1000 if method == "ils" else 20
    result = mh.solve(mh.TSP.from_coords(stops), method, iterations=iterations, seed=1, **settings)
    assert is_permutation(result.solution, len(stops))
    assert length(distances(stops), result.solution) == pytest.approx(best, rel=1e-4)
    assert result.history[-1].cost == pytest.approx(result.cost)
    assert result.iterations == iterations


@pytest.mark.parametrize(
    "options",
    [
        {"closed": False},
        {"start": 3, "end": 9},
        {"fixed_edges": [(0, 1), (1, 2), (7, 8)]},
        {"backhauls": range(300, 480), "depot": 5},
    ],
)
def test_merging_keeps_constraints_and_costs(options):
    problem = mh.TSP.from_coords(STOPS, **options)
    merged = problem.reduced_form()
    small = mh.solve(merged.problem, iterations=3, seed=1)
    tour = merged.expand(merged.problem.solution(small.solution))
    assert merged.problem.n <= 81
    assert problem.evaluate(problem.decode(tour)) == pytest.approx(small.cost)
    assert merged.contract(tour).cost == pytest.approx(small.cost)


def test_the_bound_is_that_of_the_addresses(best):
    result = mh.solve(mh.TSP.from_coords(STOPS), iterations=1, bound=True)
    assert 0.97 * best < result.lower_bound <= best + 1e-9


def test_the_stops_of_a_hub_are_visited_apart_where_that_is_cheaper():
    costs = np.full((20, 20), np.inf)
    costs[:10], costs[:, :10] = 1, 1
    costs[:10, :10] = 0
    problem = mh.TSP.from_matrix(costs)
    assert problem.reduced_form() is not None
    assert mh.solve(problem, seed=1).cost == 20


def test_the_users_code_sees_the_users_problem(best):
    problem, seen = mh.TSP.from_coords(STOPS), set()

    class Listener:
        @mh.hookimpl
        def metaheur_best_improved(self, search):
            seen.add(len(search.best()))

    mh.solve(problem, "ils", perturbation=lambda tour: seen.add(len(tour)), iterations=2)
    result = mh.solve(problem, listeners=[Listener()], target=1.05 * best, iterations=10**6)
    assert (seen, result.stopped) == ({len(STOPS)}, "target")


def test_a_checkpoint_and_a_start_pass_through_the_merge(tmp_path):
    problem, path = mh.TSP.from_coords(STOPS), tmp_path / "run.json"
    first = mh.solve(problem, "eax", population=8, iterations=2, seed=1, checkpoint=path)
    second = mh.solve(problem, "eax", population=8, iterations=5, checkpoint=path)
    assert second.iterations == 5
    assert second.cost <= first.cost
    assert mh.solve(problem, "ils", initial=second, iterations=1).cost <= second.cost + 1e-9


@pytest.mark.parametrize("sort", ["points", "nearly", "matrix"])
def test_every_stop_has_candidates_at_other_addresses(sort):
    lists = candidates(mh.Search(SORTS[sort]()))
    assert all(len(set(ADDRESS_OF[lists.of(stop)])) > 5 for stop in range(len(STOPS)))


@pytest.mark.parametrize("jitter", [0, 1e-7])
def test_a_descent_on_all_the_stops_is_not_trapped(jitter, best):
    search = mh.Search(mh.TSP.from_coords(STOPS + jitter * JITTER), seed=1)
    tour = search.start("random")
    search.local_search("lk")(tour)
    assert tour.cost < 1.15 * best
