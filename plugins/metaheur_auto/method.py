"""The plan of `auto`."""

import functools
import itertools

import metaheur as mh
from metaheur_auto import recipes
from metaheur_auto.budget import Budget, kick_seconds, member_seconds
from metaheur_auto.passes import sweep
from metaheur_kernels import exact

_EXACT_CITIES = 12
_PATCHED_CITIES = 1000
# From this size, work goes to renumbered regions: at first a single one, and then several.
_RENUMBERED_CITIES = 10_000
_UNDIVIDED_CITIES = 150_000
_EVOLVED_REGION, _KICKED_REGION = 50_000, 10_000
# Populations: the fewest that beat kicks in the same time, the first, and the most.
_FEWEST, _FIRST, _MOST = 8, 16, 400
_GROWTH = 2
# Below this population, one run is better than two that share its members.
_AMPLE = 64
_CITIES_IN_ALL_MEMBERS = 3_000_000
# The share of the time left that a last run is planned to take.
_FILL = 0.85
# Kicks for each city in one sweep.
_LEAST_KICKS, _MOST_KICKS = 0.01, 0.25


class Auto(mh.Method):
    """The best route for the time given, with nothing to configure.

    It solves up to 12 cities exactly. Otherwise it makes a good tour at once, and then runs
    `eax` with growing populations, or iterated Lin-Kernighan where the time is too short for
    that. An iteration is a generation or a kick. Other problems get their default method.
    """

    name = "auto"

    def objection(self, problem: mh.Problem) -> str | None:
        if isinstance(problem, mh.TSP) or _usual_method(problem).supports(problem):
            return None
        return "needs a problem with default components"

    def __call__(self, search: mh.Search) -> None:
        problem = search.problem
        if not isinstance(problem, mh.TSP):
            search.run(_usual_method(problem))
        elif problem.size <= _EXACT_CITIES:
            search.report(mh.Tour(problem.costs, exact.best_order(problem.costs)))
        else:
            _begin(search)
            _refine(search, Budget(search))


def _usual_method(problem: mh.Problem) -> mh.Method:
    return mh.Method.coerce(problem.defaults.get("method", "ils"))


def _begin(search: mh.Search) -> None:
    """Report better and better first tours, as the time may end at any of them."""
    problem: mh.TSP = search.problem
    quickest = "nearest-neighbour" if problem.coords is None else "space-filling"
    search.report(search.constructor(quickest)())
    if search.halted:
        return
    if problem.coords is not None and problem.size > _UNDIVIDED_CITIES:
        # Renumbered along that curve, neighbouring cities lie together in the cache.
        sweep(search, problem.size, lambda _: mh.Method.coerce(_descend))
    else:
        _descend(search)


def _descend(search: mh.Search) -> None:
    problem: mh.TSP = search.problem
    patched = not problem.symmetric and problem.size <= _PATCHED_CITIES
    search.report(search.constructor("patching" if patched else "greedy")())
    if search.halted:
        return
    tour = search.start()
    search.local_search(recipes.descent() if problem.symmetric else "three-opt")(tour)
    search.report(tour)


def _refine(search: mh.Search, budget: Budget) -> None:
    problem: mh.TSP = search.problem
    in_regions = problem.coords is not None and problem.size >= _RENUMBERED_CITIES
    divided = in_regions and problem.size > _UNDIVIDED_CITIES
    part = _EVOLVED_REGION if divided else problem.size
    each = member_seconds(part) * problem.size / part
    most = min(_MOST, max(2 * _FIRST, _CITIES_IN_ALL_MEMBERS // part))
    wanted = float(_FIRST)
    for turn in itertools.count():
        if search.stopped:
            return
        affordable = _FILL * budget.left / each
        if affordable < _FEWEST:
            break
        # If no larger run would fit after this one, this one takes all the time.
        last = affordable < max(2 * wanted, _AMPLE)
        population = int(min(most, affordable if last else wanted))
        with budget.spend(population * each):
            recipe = functools.partial(recipes.evolution, population=population, turn=turn)
            if in_regions:
                sweep(search, part, recipe)
            else:
                search.members = ()
                search.run(recipe(problem))
        wanted = min(most, wanted * _GROWTH)
    _kick(search, budget, in_regions)


def _kick(search: mh.Search, budget: Budget, in_regions: bool) -> None:
    """Spend the rest on iterated Lin-Kernighan."""
    each = kick_seconds(search.problem.size)
    if not in_regions:
        count = None if search.limited else max(0, int(budget.left / each))
        with search.stage(search.seconds_left, count):
            search.run(recipes.kicks())
        return
    size = search.problem.size
    while not search.stopped and (search.limited or budget.left > each * size * _LEAST_KICKS):
        # Two sweeps at least, so that the second reaches across the borders of the first.
        rate = min(_MOST_KICKS, max(_LEAST_KICKS, budget.left / each / size / 2))
        with budget.spend(rate * size * each):
            sweep(search, _KICKED_REGION, lambda _: recipes.kicks(), rate)
