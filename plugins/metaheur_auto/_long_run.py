"""Large tours: one run that fills the time, after a short one for whoever stops early.

The short run breeds from the first of the long run's stock, so only its matings are extra.
"""

import contextlib
import itertools
import math
from typing import NamedTuple

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto import bursts, recipes
from metaheur_auto._stock import Stock
from metaheur_auto.budget import (
    Budget,
    absorbing_seconds,
    ascent_seconds,
    breeding_seconds,
    member_seconds,
    most_members,
)


class _Run(NamedTuple):
    end: float  # As a share of the whole time.
    members: float  # As a share of the stock.


_SHORT, _LONG = _Run(0.155, 0.34), _Run(1, 0.5)
# The smallest stock that beats kicks in the same time.
_FEWEST = 3
# The candidate lists and the last descent cost as much as this many tours of the stock.
_OVERHEAD = 3
# Of the time for a run, `eax` leaves this share to a descent. It is planned to leave twice that.
_DESCENT_SHARE = 0.05
# Up to this size, further runs have other lists. Above, those are not worth their memory.
_VARIED_CITIES = 20_000


def solve(search: mh.Search) -> None:
    """Improve the best tour of a search until its time, or the plan's own, is spent."""
    budget, size = Budget(search), search.problem.size
    if not _affords(budget, size, _FEWEST):
        recipes.first_descent(search)
        bursts.kick_for(search, budget, math.inf)
        return
    search.report(search.constructor(recipes.greedy())())
    if len(search.members) >= recipes.FEWEST_TO_RESUME and not search.stopped:
        search.run(recipes.hurried_evolution(len(search.members), recipes.penalised_lists(0)))
    with ThreadPool(search) as pool:
        for turn in itertools.count():
            budget.spend(ascent_seconds(size))
            stock = Stock(search, pool, turn if size <= _VARIED_CITIES else 0)
            for run in (_LONG,) if turn else (_SHORT, _LONG):
                _fill(search, budget, stock, run)
                count = len(stock.tours)
                _breed(search, budget, stock, run)
            # A much smaller run would find nothing better.
            if search.stopped or not _affords(budget, size, max(_FEWEST, count // 2)):
                break
    bursts.kick_for(search, budget, math.inf, stock.rule)


def _affords(budget: Budget, size: int, stock: int) -> bool:
    making = (stock + _OVERHEAD) * member_seconds(size)
    return budget.expected(making + breeding_seconds(size, stock, stock // 2)) <= budget.left


def _fill(search: mh.Search, budget: Budget, stock: Stock, run: _Run) -> None:
    """Add tours to the stock for as long as there is time to breed from them."""
    size = search.problem.size
    while not search.stopped and (count := len(stock.tours) + 1) <= run.end * most_members(size):
        breeding = breeding_seconds(size, count, int(run.members * count))
        needed = budget.expected(member_seconds(size), "stock") + budget.expected(
            breeding, "matings"
        )
        if stock.tours and needed > (1 - 2 * _DESCENT_SHARE) * budget.until(run.end):
            return
        with budget.timed(search.workers * member_seconds(size), "stock"):
            stock.grow()
        with budget.timed(2 * search.workers * absorbing_seconds(size), "matings"):
            stock.absorb_newest()


def _breed(search: mh.Search, budget: Budget, stock: Stock, run: _Run) -> None:
    members = int(run.members * len(stock.tours))
    if members < 2 or search.stopped:
        return
    # Under a time limit, `eax` must converge by then. Without one, no clock may decide.
    seconds = (1 - _DESCENT_SHARE) * budget.until(run.end)
    estimate = breeding_seconds(search.problem.size, len(stock.tours), members)
    timed = search.seconds_left < math.inf
    with (
        search.stage(seconds) if timed else contextlib.nullcontext(),
        budget.timed(estimate, "matings"),
    ):
        stock.breed(members, last=run is _LONG)
    recipes.last_descent(search, stock.rule)
