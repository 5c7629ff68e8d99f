"""The largest tours: runs of `eax`, and then kicks, region by region."""

import functools

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto import recipes
from metaheur_auto._stock import Stock
from metaheur_auto.budget import (
    Budget,
    ascent_seconds,
    breeding_seconds,
    kick_seconds,
    member_seconds,
    most_members,
)
from metaheur_auto.passes import solve_regions

_EVOLVED_REGION, _KICKED_REGION = 50_000, 10_000
# The fewest members that beat kicks in the same time.
_FEWEST = 4
# A short pass, for whoever stops early, has this many times fewer members than the long one.
_LEAP = 7
# The share of the time left that a pass is planned to take.
_FILL = 0.9
# Kicks for each city in one pass.
_LEAST_KICKS, _MOST_KICKS = 0.01, 0.25


def improve_regions(search: mh.Search) -> None:
    """Improve the best tour of a search until its time, or the plan's own, is spent."""
    budget, size = Budget(search), search.problem.size
    if (population := _affordable(budget, size) // _LEAP) >= _FEWEST:
        _evolve_regions(search, budget, population)
    least = _FEWEST
    while not search.stopped and (population := _affordable(budget, size)) >= least:
        _evolve_regions(search, budget, population)
        least = max(least, population // 2)  # A much smaller run would find nothing better.
    _kick_regions(search, budget)


def _pass_seconds(size: int, population: int) -> float:
    region = _EVOLVED_REGION
    each = population * member_seconds(region) + breeding_seconds(
        region, population, population // 2
    )
    return (2 * ascent_seconds(region) + each) * size / region  # The lists cost as much again.


def _affordable(budget: Budget, size: int) -> int:
    """Return how many members a pass can have that fills the time left."""
    fitting = (
        population
        for population in range(most_members(_EVOLVED_REGION) + 1)
        if budget.expected(_pass_seconds(size, population)) <= _FILL * budget.left
    )
    return max(fitting, default=0)


def _evolve_regions(search: mh.Search, budget: Budget, population: int) -> None:
    with budget.timed(_pass_seconds(search.problem.size, population)):
        solve_regions(search, _EVOLVED_REGION, lambda _: functools.partial(_evolve, population))


def _evolve(population: int, search: mh.Search) -> None:
    with ThreadPool(search) as pool:
        stock = Stock(search, pool)
        while len(stock.tours) < population and not search.halted:
            stock.grow()
    if not search.stopped:
        stock.breed(population // 2)
        recipes.last_descent(search, stock.rule)


def _kick_regions(search: mh.Search, budget: Budget) -> None:
    whole = kick_seconds(search.problem.size) * search.problem.size
    while not search.stopped:
        rate = budget.left / budget.expected(whole)
        if rate <= _LEAST_KICKS and not search.limited:
            return
        # Two passes at least, so that the second reaches across the borders of the first.
        rate = min(_MOST_KICKS, max(_LEAST_KICKS, rate / 2))
        with budget.timed(rate * whole):
            solve_regions(search, _KICKED_REGION, lambda _: recipes.kicks(), rate)
