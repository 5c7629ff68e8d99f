"""Large tours: one run of `eax` that fills the time, after short ones for whoever stops early.

The short runs breed from the first of the long run's members, so only their matings are extra.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto import bursts, recipes
from metaheur_auto._stock import Stock
from metaheur_auto.budget import (
    Budget,
    ascent_seconds,
    mating_seconds,
    member_seconds,
    most_members,
)

# The fewest members that beat kicks in the same time.
_FEWEST = 3
# The short runs end at these shares of the time.
_SHORT_RUNS = (0.025, 0.16)
# Of the time for a run, `eax` leaves this share to a descent. It is planned to leave twice that.
_DESCENT_SHARE = 0.05
# Before a run, its candidate lists and its last descent cost as much as this many members.
_OVERHEAD = 3


def solve(search: mh.Search) -> None:
    """Improve the best tour of a search until its time, or the plan's own, is spent."""
    budget, size = Budget(search), search.problem.size
    if _affordable(budget, size) < _FEWEST:
        recipes.first_descent(search)
        bursts.kick_for(search, budget, math.inf)
        return
    search.report(search.constructor(recipes.greedy())())
    if len(search.members) >= recipes.FEWEST_TO_RESUME and not search.stopped:
        search.run(recipes.hurried_evolution(len(search.members), recipes.penalised_lists(0)))
    with ThreadPool(search) as pool:
        for turn in itertools.count():
            budget.spend(ascent_seconds(size))
            stock, shares = Stock(search, pool, turn), () if turn else _SHORT_RUNS
            for share in (*shares, 1):
                _run(search, budget, stock, share)
            # A much smaller run would find nothing better.
            if search.stopped or _affordable(budget, size) < max(_FEWEST, len(stock.tours) / 2):
                break
    bursts.kick_for(search, budget, math.inf, stock.rule)


def _affordable(budget: Budget, size: int) -> float:
    """Return about how many members a new run could have."""
    return budget.left / budget.expected(member_seconds(size) + mating_seconds(size, 1)) - _OVERHEAD


def _run(search: mh.Search, budget: Budget, stock: Stock, share: float) -> None:
    """Add members for as long as there is time to breed them, by this share of the whole time."""
    size, most = search.problem.size, share * most_members(search.problem.size)

    def fits(members: int) -> bool:
        making = budget.expected((members - len(stock.tours)) * member_seconds(size), "members")
        mating = budget.expected(mating_seconds(size, members), "matings")
        return members <= most and making + mating <= (1 - 2 * _DESCENT_SHARE) * budget.until(share)

    while not search.stopped and (not stock.tours or fits(len(stock.tours) + 1)):
        with budget.timed(search.workers * member_seconds(size), "members"):
            stock.grow()
    if search.stopped or not budget.until(share):
        return
    if len(stock.tours) > 1:
        with (
            _within(search, (1 - _DESCENT_SHARE) * budget.until(share)),
            budget.timed(mating_seconds(size, len(stock.tours)), "matings"),
        ):
            stock.breed()
    recipes.last_descent(search, stock.rule)


@contextlib.contextmanager
def _within(search: mh.Search, seconds: float) -> Iterator[None]:
    """Under a time limit, make `eax` converge by then. Without one, no clock may decide."""
    with search.stage(seconds) if search.seconds_left < math.inf else contextlib.nullcontext():
        yield
