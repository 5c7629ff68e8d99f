"""Candidate lists."""

import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur.tsp.places import Places
from metaheur.tsp.relaxations import one_tree
from metaheur_kernels.bounds.assignment import Assignment
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.geometry import neighbours

Rows = NDArray[np.intc]

# Few edges of a route join linehauls to backhauls, so few candidates need to.
_ACROSS_GROUPS = 2
# From this many stops at one place on, they crowd other places out of their lists.
_CROWD = 4


class Nearest(CandidateRule):
    """The nearest cities, from a k-d tree, or the cheapest arcs of a matrix."""

    name = "nearest"

    count: int = mh.parameter(10, "candidates a city", minimum=1, maximum=1000)

    def __call__(self, search: mh.Search) -> Candidates:
        return near_candidates(search, self.count, spread=0)


class Quadrant(CandidateRule):
    """The nearest cities in each of the four quadrants, which keeps clusters connected.

    A matrix has no quadrants, and gets its cheapest arcs. Where many stops share a place, or
    nearly so, each also gets stops of the places around it.
    """

    name = "quadrant"

    count: int = mh.parameter(10, "candidates a city", minimum=1, maximum=1000)

    def __call__(self, search: mh.Search) -> Candidates:
        return near_candidates(search, self.count, spread=self.count // 4)


class Alpha(CandidateRule):
    """The edges that a relaxation rates best, and the nearest city in each quadrant.

    Symmetric costs use alpha-nearness in a 1-tree, and asymmetric ones the reduced costs of an
    assignment. Either takes at most a quarter of the time that is left.
    """

    name = "alpha"

    count: int = mh.parameter(5, "candidates a city from the relaxation", minimum=1, maximum=100)
    near: int = mh.parameter(4, "further ones by distance", minimum=1, maximum=100)
    steps: int = mh.parameter(100, "of the subgradient ascent", minimum=0, maximum=10**9)

    def __call__(self, search: mh.Search) -> Candidates:
        problem: mh.TSP = search.problem
        if problem.size < 4:
            return near_candidates(search, self.count, 0)
        near, seconds = near_rows(search, self.near, self.near // 4), search.seconds_left / 4
        if problem.symmetric:
            graph = near_candidates(search, max(12, 2 * self.count), 2)
            tree = one_tree(search, graph, self.steps, seconds)
            return Candidates(problem.costs, np.hstack([tree.rows(self.count), near]))
        assignment = Assignment(problem.costs, search.clock, search.rng, seconds)
        near_in = near_rows(search, self.near, 0, incoming=True)
        return Candidates(
            problem.costs,
            np.hstack([assignment.rows(self.count, False), near]),
            np.hstack([assignment.rows(self.count, True), near_in]),
        )


class Penalised(CandidateRule):
    """The lists of another rule, with a Held-Karp penalty for each city.

    An edge then weighs its cost plus the penalties at its ends. That changes all tours alike, but
    tells better which edges are good. `lk`, `eax` and the greedy constructors go by the weights.
    Asymmetric costs get the plain lists.
    """

    name = "penalised"

    candidates: mh.Spec = mh.slot(CandidateRule, "quadrant", help="makes the lists")
    steps: int = mh.parameter(20, "of the subgradient ascent", minimum=0, maximum=10**9)

    def __call__(self, search: mh.Search) -> Candidates:
        from metaheur_kernels.bounds.ascent import penalised

        lists = candidates(search, self.candidates)
        return penalised(lists, search.clock, self.steps) if search.problem.symmetric else lists


def near_candidates(search: mh.Search, count: int, spread: int) -> Candidates:
    """Return `count` candidates a city, of which `spread` come from each quadrant."""
    incoming = None if search.problem.symmetric else near_rows(search, count, 0, incoming=True)
    return Candidates(search.problem.costs, near_rows(search, count, spread), incoming)


def near_rows(search: mh.Search, count: int, spread: int, incoming: bool = False) -> Rows:
    """Return a row of near cities for each city, with those that constraints call for."""
    problem: mh.TSP = search.problem
    cities = np.arange(problem.n)
    groups = problem.constraints.groups()
    if groups is None:
        rows = _among(search, cities, count, spread, incoming)
    else:
        rows = np.full((problem.size, count), -1, dtype=np.intc)
        across = []
        for group in np.unique(groups[cities]):
            members = np.flatnonzero(groups == group)
            rows[members] = _among(search, members, count, spread, incoming)[members]
            across.append(_among(search, members, _ACROSS_GROUPS, 0, incoming))
        rows = np.hstack([rows, *across])
    if spread and (places := problem.shared_places) is not None:
        rows = _with_ways_out(search, rows, places, count, incoming)
    if not problem.closed and None in (problem.constraints.start, problem.constraints.end):
        # Any city may be a free end, and so a neighbour of the extra city.
        rows = np.hstack([rows, np.full((problem.size, 1), problem.n, dtype=np.intc)])
    return rows


def _with_ways_out(
    search: mh.Search, rows: Rows, places: Places, count: int, incoming: bool
) -> Rows:
    """Give each stop of a crowded place candidates in the places around it.

    They are a place's first and last stop, so that a route comes to enter and leave it there.
    """
    firsts, lasts, place_of = places.firsts, places.stops[places.bounds[1:] - 1], places.of_stops()
    (ranks,) = (places.sizes[place_of[places.stops]] >= _CROWD).nonzero()
    crowded = places.stops[ranks]
    own = place_of[crowded]
    if places.coincident:  # Their nearest would be the same few for all, and soon used up.
        start, size = places.bounds[own, None], places.sizes[own, None]
        rows[crowded, :count] = -1
        beside = (ranks[:, None] - start + np.array([-2, -1, 1, 2])) % size
        rows[crowded, :4] = places.stops.take(start + beside)
    around = _among(search, firsts.astype(np.intp), count, count // 4, incoming)[firsts[own]]
    other_ends = np.where(around < 0, -1, lasts[place_of[around]])
    ways = np.full((len(rows), 2 * count + 2), -1, dtype=np.intc)
    ways[crowded] = np.column_stack([firsts[own], lasts[own], around, other_ends])
    return np.hstack([rows, ways])


def _among(
    search: mh.Search, members: NDArray[np.intp], count: int, spread: int, incoming: bool
) -> Rows:
    costs = search.problem.costs
    if search.problem.coords is None:
        return neighbours.by_cost(costs, search.clock, members, count, incoming)
    return neighbours.in_space(costs, search.clock, np.arange(costs.n), members, count, spread)
