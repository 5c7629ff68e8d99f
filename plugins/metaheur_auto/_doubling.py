"""Tours on which any run may reach the optimum: runs of `eax` that grow, with kicks between."""

import math
from collections.abc import Iterator

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_auto import bursts, recipes
from metaheur_auto.budget import Budget, most_members, run_seconds

# The fewest members that beat kicks in the same time.
_FEWEST = 8
_FIRST, _GROWTH = 16, 2
# Below this population, one run is better than two that share its members.
_AMPLE = 64
# The share of the time left that a last run is planned to take.
_FILL = 0.85
# Kicks follow a run for this share of its time, and for more if it found nothing better: where
# many distances tie, every run may end in the same trap, which kicks can drift out of.
_POLISH, _ESCAPE = 0.1, 0.5


def improve(search: mh.Search) -> None:
    """Run `eax` with growing populations while one fits, and then kick."""
    problem, budget = search.problem, Budget(search)
    if len(search.members) >= recipes.FEWEST_TO_RESUME and not search.stopped:
        search.run(recipes.evolution(problem, len(search.members), 0))
    for turn, population in enumerate(_populations(budget, problem.size)):
        if search.stopped:
            return
        estimate = population * run_seconds(problem.size)
        candidates(search, recipes.lists(problem, turn))  # Not part of the run's pace.
        before, search.members = search.best_cost, ()
        with budget.timed(estimate):
            search.run(recipes.evolution(problem, population, turn))
        if problem.symmetric:
            share = _POLISH if search.best_cost < before else _ESCAPE
            bursts.kick_for(search, budget, share * estimate)
    bursts.kick_for(search, budget, math.inf)


def _populations(budget: Budget, size: int) -> Iterator[int]:
    wanted, most = _FIRST, most_members(size)
    while (affordable := _FILL * budget.left / budget.expected(run_seconds(size))) >= _FEWEST:
        # If no larger run would fit after this one, this one takes all the time.
        last = affordable < max(2 * wanted, _AMPLE)
        yield int(min(most, affordable if last else wanted))
        wanted = min(most, wanted * _GROWTH)
