"""The two phases of GENIUS."""

import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels import genius

P_HELP = "how many near cities a move may join a city to"
# What joining the rest by nearest neighbour takes for each city, if the time runs out.
_SECONDS_TO_FINISH = 1.5e-6


def _needs_symmetry(problem: mh.TSP) -> str | None:
    return None if problem.symmetric else "needs symmetric costs"


class GENI(mh.Constructor):
    """Insert the cities in random order, each with the best reconnection of the edges near it."""

    name = "geni"
    problem_type = mh.TSP

    p: int = mh.parameter(6, P_HELP, minimum=1, maximum=50)

    def objection(self, problem: mh.TSP) -> str | None:
        return super().objection(problem) or _needs_symmetry(problem)

    def __call__(self, search: mh.Search) -> mh.Tour:
        problem: mh.TSP = search.problem
        arrivals = _constrained_first(problem, search.rng.permutation(problem.size))
        seconds = search.seconds_left - _SECONDS_TO_FINISH * problem.size
        return problem.repaired(genius.geni(problem.costs, search.clock, arrivals, self.p, seconds))


def _constrained_first(problem: mh.TSP, order: NDArray[np.intc]) -> NDArray[np.intc]:
    """Bring forward fixed edges and a city of each group, which cannot go just anywhere."""
    first = [city for arc in problem.constraints.arcs() for city in arc]
    groups = problem.constraints.groups()
    if groups is not None:
        first = order[np.unique(groups[order], return_index=True)[1]].tolist() + first
    first = list(dict.fromkeys(first))
    return np.concatenate([np.array(first, dtype=np.intc), order[~np.isin(order, first)]])


class US(mh.LocalSearch):
    """Unstringing and stringing: take each city out and put it back, with GENI's moves."""

    name = "us"
    problem_type = mh.TSP

    p: int = mh.parameter(6, P_HELP, minimum=1, maximum=50)

    def objection(self, problem: mh.TSP) -> str | None:
        return super().objection(problem) or _needs_symmetry(problem)

    def bind(self, search: mh.Search) -> genius.Unstringing:
        # One more than p, as the city that is off the tour does not count.
        lists = candidates(search, mh.component("candidates", "nearest", count=self.p + 1))
        return genius.Unstringing(search.problem.costs, search.clock, lists, self.p)
