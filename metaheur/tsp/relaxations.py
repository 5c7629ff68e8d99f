"""Relaxations of the TSP, which give lower bounds and rank edges."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from metaheur.components import component
from metaheur.search import Search
from metaheur_kernels.rng import Rng
from metaheur_kernels.tour import Tour

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP
    from metaheur_kernels.bounds.one_tree import OneTree
    from metaheur_kernels.candidates import Candidates

# The ascent takes up to this many steps, and fewer where steps times cities would pass the work.
_MOST_STEPS, _LEAST_STEPS, _WORK = 2000, 100, 20_000_000
# With this many stops a place the ascent gains nothing, and long lists would only take its time.
_CROWDED_STOPS, _CROWDED_CANDIDATES = 100, 4
_ONE_CYCLE, _SOLVED_EXACTLY = 3, 10


def one_tree(search: Search, graph: Candidates, steps: int, seconds: float) -> OneTree:
    """Return the 1-tree of a symmetric problem, after an ascent on the edges of `graph`."""
    from metaheur_kernels.bounds.one_tree import OneTree

    problem: TSP = search.problem
    end = search.elapsed + seconds
    # With this hub, every 1-tree pays for as many changes of group as a tour does.
    hub = (problem.constraints.start or 0) if problem.closed else problem.n
    tree = OneTree(graph, hub, search.clock)
    tree.ascend(search.clock, steps, end - search.elapsed)
    return tree


def lower_bound(search: Search, seconds: float) -> float:
    """Return a cost that no route is below: Held and Karp's bound, or else the assignment's."""
    from metaheur_kernels.bounds.assignment import Assignment
    from metaheur_kernels.construction import exact

    problem: TSP = search.problem
    if (merged := problem.reduced_form()) is not None and merged.share == 1:
        return lower_bound(search.branch(merged.problem), seconds)
    costs, metric, end = problem.costs, problem.metric, search.elapsed + seconds
    if problem.size <= (_ONE_CYCLE if metric.distorts else _SOLVED_EXACTLY):
        best = Tour(costs, exact.best_order(costs))
        return problem.evaluate(problem.decode(best)) if best.feasible else math.inf
    if metric.ceiling < math.inf and metric.data.min() <= -metric.ceiling:
        # The stand-in for a huge negative cost is above it, so the search's costs bound nothing.
        return math.nextafter(math.fsum(metric.data.min(axis=1)), -math.inf)
    if problem.symmetric:
        steps = min(_MOST_STEPS, max(_LEAST_STEPS, _WORK // problem.size))
        rule = component("candidates", problem.defaults["candidates"])
        if (places := problem.shared_places) and problem.n > _CROWDED_STOPS * len(places):
            rule = component("candidates", "nearest", count=_CROWDED_CANDIDATES)
        graph = search.shared(rule, search.bind(type(rule), rule))
        units = one_tree(search, graph, steps, end - search.elapsed).bound
    else:
        units = Assignment(costs, search.clock, Rng(0), seconds).bound
    if metric.integral and costs.scale == 1:
        return units - costs.offset
    # Each arc's units are rounded, and so is this quotient.
    return math.nextafter((units - costs.offset - problem.size) / costs.scale, -math.inf)
