"""Relaxations of the TSP, which give lower bounds and rank edges."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from metaheur.components import component
from metaheur.search import Search
from metaheur_kernels.bounds.assignment import Assignment
from metaheur_kernels.bounds.one_tree import OneTree
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.construction import exact
from metaheur_kernels.rng import Rng
from metaheur_kernels.tour import Tour

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP

# The ascent takes up to this many steps, and fewer where steps times cities would pass the work.
_MOST_STEPS, _LEAST_STEPS, _WORK = 2000, 100, 20_000_000
_SOLVED_EXACTLY = 10


def one_tree(search: Search, graph: Candidates, steps: int, seconds: float) -> OneTree:
    """Return the 1-tree of a symmetric problem, after an ascent on the edges of `graph`."""
    problem: TSP = search.problem
    # With this hub, every 1-tree pays for as many changes of group as a tour does.
    hub = (problem.constraints.start or 0) if problem.closed else problem.n
    tree = OneTree(graph, hub)
    tree.ascend(search.clock, steps, seconds)
    return tree


def lower_bound(search: Search, seconds: float) -> float:
    """Return a cost that no route is below: Held and Karp's bound, or else the assignment's."""
    problem: TSP = search.problem
    costs = problem.costs
    if problem.size <= _SOLVED_EXACTLY:
        return problem.evaluate(problem.decode(Tour(costs, exact.best_order(costs))))
    if problem.symmetric:
        steps = min(_MOST_STEPS, max(_LEAST_STEPS, _WORK // problem.size))
        rule = component("candidates", problem.defaults["candidates"])
        graph = search.shared(rule, search.bind(type(rule), rule))
        units = one_tree(search, graph, steps, seconds).bound
    else:
        units = Assignment(costs, search.clock, Rng(0), seconds).bound
    if problem.metric.integral and costs.scale == 1:
        return units - costs.offset
    # Each arc's units are rounded, and so is this quotient.
    return math.nextafter((units - costs.offset - problem.size) / costs.scale, -math.inf)
