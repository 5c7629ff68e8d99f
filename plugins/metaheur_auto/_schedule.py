"""The schedule of `auto` on a tour: edge assembly with restarts, and iterated Lin-Kernighan.

It assumes no speed. Under a time limit it goes by how long its own steps have taken. Without one
the clock decides nothing, so that a seed repeats a run.
"""

import math
from collections.abc import Iterator

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto._steps import Steps
from metaheur_auto._worker import is_large, is_small

# A run that would take more than this share of what is left takes it all, since one large
# population does better than two that share its members.
_LAST_RUN = 1 / 6
# The share of a run's time that goes to making its members. Asymmetric ones breed slowly.
_BUILDING, _ASYMMETRIC_BUILDING = 0.58, 0.3
_FIRST_KICKS = 160


def improve(search: mh.Search, allowance: float) -> None:
    """Make runs until a limit is reached.

    A finite `allowance` of members also ends them: when it is used up, or when enough runs agree.
    """
    with ThreadPool(search) as pool:
        steps = Steps(search, pool)
        began = search.elapsed
        tour = steps.first_descent()
        if search.members:  # A checkpoint's population, or the user's.
            tour = steps.edge_assembly([member.copy() for member in search.members])
        ends = [steps.iterated_lk(tour, min(_FIRST_KICKS, 2 * len(tour) // 3))]

        for population in _populations(search.problem, allowance):
            if search.stopped or (allowance < math.inf and _agree(search, ends)):
                return
            if search.seconds_left < 1.5 * (search.elapsed - began):  # Another run would not fit.
                steps.iterated_lk(search.best(), math.inf)
                return
            steps.next_candidate_lists()
            began = search.elapsed
            tour = steps.edge_assembly(_members(search, steps, population))
            ends.append(steps.iterated_lk(tour, kicks=population))


def allowance_of(search: mh.Search) -> float:
    """Return how many members all runs may have together. Only a search with no limit is held."""
    return math.inf if search.limited else 20_000 / math.sqrt(search.problem.size)


def _populations(problem: mh.TSP, allowance: float) -> Iterator[int]:
    """Yield the runs' sizes. The larger the tour, the less do runs before the last one bring."""
    population, growth = 12, 3 if is_large(problem) else 1.5
    if is_small(problem):  # Even the first run should reach the optimum.
        population, growth = min(problem.size // 4, max(population, problem.size // 7)), 1.1
    while population < _LAST_RUN * allowance:
        yield population
        allowance -= population
        population = min(math.ceil(growth * population), _most_members(problem))
    yield min(round(allowance), _most_members(problem))


def _members(search: mh.Search, steps: Steps, population: int) -> list[mh.Tour]:
    """Return a run's members: fewer if time is short, and more if it is the last run."""
    if is_small(search.problem):
        return steps.local_optima(population)
    share = _BUILDING if search.problem.symmetric else _ASYMMETRIC_BUILDING
    began, seconds = search.elapsed, share * search.seconds_left
    tours: list[mh.Tour] = []
    while len(tours) < population and search.elapsed - began < seconds and not search.halted:
        tours += steps.local_optima(search.workers)
        if search.elapsed - began > _LAST_RUN * seconds:
            population = _most_members(search.problem)
    return steps.members_from(tours)


def _most_members(problem: mh.TSP) -> int:
    """Return the largest population that is worth its memory."""
    return min(400, 10_000_000 // problem.size)


def _agree(search: mh.Search, ends: list[float]) -> bool:
    """Tell whether enough runs ended at the best cost. The harder the problem, the more must."""
    quorum = min(4, 2 + search.problem.size // 110) if search.problem.symmetric else 4
    # Tours of equal length, such as those along a line, may differ by rounding.
    return sum(math.isclose(end, search.best_cost, rel_tol=1e-12) for end in ends) >= quorum
