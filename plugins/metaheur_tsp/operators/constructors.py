"""Ways to build a first tour. Each keeps fixed edges, route ends and backhauls."""

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels.bounds.assignment import Assignment
from metaheur_kernels.construction import construct
from metaheur_kernels.rng import Rng

# Its time grows with the square of the size, at best.
_MOST_TO_PATCH = 3000


class RandomTour(mh.Constructor):
    """A uniformly random order."""

    name = "random"
    problem_type = mh.TSP

    def __call__(self, problem: mh.TSP, rng: Rng) -> mh.Tour:
        return problem.repaired(rng.permutation(problem.size))


class NearestNeighbour(mh.Constructor):
    """From a random city, always go on to the nearest one not yet visited.

    Within a search, no city is the start again before all have been, so a population differs.
    """

    name = "nearest-neighbour"
    problem_type = mh.TSP

    def __call__(self, search: mh.Search) -> mh.Tour:
        problem: mh.TSP = search.problem
        used: set[int] = search.shared((NearestNeighbour, search.rng), set)
        if len(used) == problem.size:
            used.clear()
        while (start := search.rng.randrange(problem.size)) in used:
            pass
        used.add(start)
        return problem.repaired(construct.nearest_neighbour(problem.costs, start))


class Greedy(mh.Constructor):
    """Take the cheapest candidate edges that fit, then join the paths by nearest neighbour."""

    name = "greedy"
    problem_type = mh.TSP

    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges to choose from")

    def __call__(self, search: mh.Search) -> mh.Tour:
        problem: mh.TSP = search.problem
        lists = candidates(search, self.candidates)
        start = search.rng.randrange(problem.size)
        return problem.repaired(construct.greedy(lists, search.clock, start))


class RandomGreedy(mh.Constructor):
    """Each city, in random turn, takes a cheap candidate edge: quick, and different each time."""

    name = "random-greedy"
    problem_type = mh.TSP

    skip: float = mh.parameter(0.3, "the chance of passing over a candidate", minimum=0, maximum=1)
    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges to choose from")

    def __call__(self, search: mh.Search) -> mh.Tour:
        problem: mh.TSP = search.problem
        lists = candidates(search, self.candidates)
        return problem.repaired(construct.random_greedy(lists, search.rng, self.skip))


class Patching(mh.Constructor):
    """Give each city its best successor, then join the subtours. Strong on asymmetric costs."""

    name = "patching"
    problem_type = mh.TSP

    def objection(self, problem: mh.TSP) -> str | None:
        too_many = problem.size > _MOST_TO_PATCH
        return super().objection(problem) or (
            f"takes at most {_MOST_TO_PATCH:,} cities" if too_many else None
        )

    def __call__(self, search: mh.Search) -> mh.Tour:
        problem: mh.TSP = search.problem
        if problem.size < 3:
            return problem.repaired(search.rng.permutation(problem.size))
        assignment = Assignment(problem.costs, search.clock, search.rng, search.seconds_left / 2)
        return problem.repaired(assignment.patched())


class SpaceFilling(mh.Constructor):
    """The order along a Hilbert curve: the quickest way to a sensible tour."""

    name = "space-filling"
    problem_type = mh.TSP

    def objection(self, problem: mh.TSP) -> str | None:
        return super().objection(problem) or (
            "needs coordinates" if problem.coords is None else None
        )

    def __call__(self, problem: mh.TSP) -> mh.Tour:
        flat = problem.metric.data.shape[1] == 2  # Then the problem knows the curve already.
        return problem.repaired(
            problem.quick_order if flat else construct.space_filling(problem.costs)
        )
