"""The candidate lists of the runs."""

import itertools
from collections.abc import Iterator

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_auto._worker import SMALL, is_small
from metaheur_kernels.bounds.ascent import penalised
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.geometry.neighbours import by_quadrant

# Above this size, further lists are not worth their time and memory.
_MOST_VARIED = 5000
# Penalties delay the first descent, so they need this many times as long as their lists took.
_TIME_FOR_PENALTIES = 4
# At these sizes, short first lists leave more of a few milliseconds to the kicks. Below them, it
# saves more that the first run needs no new lists.
_SHORT_FIRST = range(61, SMALL + 1)


def in_turn(search: mh.Search) -> Iterator[Candidates]:
    """Yield the lists of the first descent, and then those of each run.

    They vary, as runs that all lacked the same edge would agree on a wrong tour.
    """
    problem: mh.TSP = search.problem
    # Three candidates a quadrant reach across clusters of points. In a matrix only alpha does.
    turns: list[int | str] = ["alpha", 12] if problem.coords is None else [12, 16, 12, "alpha"]
    later = itertools.cycle(turns if problem.size <= _MOST_VARIED else [12])
    made: dict[int | str, Candidates] = {}
    for rule in itertools.chain([8 if problem.size in _SHORT_FIRST else 12], later):
        if rule not in made:
            made[rule] = _with_penalties(search, rule)
        yield made[rule]


def _with_penalties(search: mh.Search, rule: int | str) -> Candidates:
    """Return lists with Held-Karp penalties, if the costs and the time allow."""
    problem, began = search.problem, search.elapsed
    lists = candidates(search, rule) if isinstance(rule, str) else _quadrants(search, rule)
    if problem.symmetric and search.seconds_left > _TIME_FOR_PENALTIES * (search.elapsed - began):
        return penalised(lists, search.clock, steps=10 if is_small(problem) else 20)
    return lists


def _quadrants(search: mh.Search, count: int) -> Candidates:
    problem: mh.TSP = search.problem
    plain = problem.coords is not None and not problem.costs.constrained
    if is_small(problem) and plain and problem.shared_places is None:  # Quicker than a k-d tree.
        return Candidates(problem.costs, by_quadrant(problem.costs, count // 4))
    return candidates(search, mh.component("candidates", "quadrant", count=count))
