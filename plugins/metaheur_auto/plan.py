"""How `auto` shares its time between runs of `eax` and kicks."""

import functools
import itertools
import math

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_auto import bursts, recipes
from metaheur_auto.budget import Budget, kick_seconds, member_seconds
from metaheur_auto.passes import solve_regions

_RENUMBERED_CITIES = 10_000
# Above this size, all work goes to regions.
_UNDIVIDED_CITIES = 150_000
_EVOLVED_REGION, _KICKED_REGION = 50_000, 10_000
# The fewest members that beat kicks in the same time. Kicks repair the edges between the clusters
# of a large tour so slowly that fewer do there.
_FEWEST, _FEWEST_IF_LARGE = 8, 4
_FIRST, _MOST = 16, 400
_GROWTH = 2
# Below this population, one run is better than two that share its members.
_AMPLE = 64
_CITIES_IN_ALL_MEMBERS = 3_000_000
# The share of the time left that a last run is planned to take.
_FILL = 0.85
# Kicks follow a run for this share of its time, and for more if it found nothing better: where
# many distances tie, every run may end in the same trap, which kicks can drift out of.
_POLISH, _ESCAPE = 0.1, 0.5
# Kicks for each city in one pass.
_LEAST_KICKS, _MOST_KICKS = 0.01, 0.25


def is_large(problem: mh.TSP) -> bool:
    """Tell whether it pays to work on a copy whose cities are numbered along the tour."""
    return problem.coords is not None and problem.size >= _RENUMBERED_CITIES


class Plan:
    """Improves the best tour of a search until its time, or the plan's own, is spent."""

    def __init__(self, search: mh.Search) -> None:
        self._search, self._budget = search, Budget(search)
        self._problem: mh.TSP = search.problem
        size = self._problem.size
        self._large = is_large(self._problem)
        self._part = _EVOLVED_REGION if self._large and size > _UNDIVIDED_CITIES else size
        self._member_seconds = member_seconds(self._part) * size / self._part
        self._kick_seconds = kick_seconds(size)

    def follow(self) -> None:
        """Run `eax` with growing populations while one fits, and then kick."""
        most = min(_MOST, max(2 * _FIRST, _CITIES_IN_ALL_MEMBERS // self._part))
        wanted = float(_FIRST)
        for turn in itertools.count():
            if self._search.stopped:
                return
            affordable = _FILL * self._budget.left / self._member_seconds
            if affordable < (_FEWEST_IF_LARGE if self._large else _FEWEST):
                break
            # If no larger run would fit after this one, this one takes all the time.
            last = affordable < max(2 * wanted, _AMPLE)
            self._round(int(min(most, affordable if last else wanted)), turn)
            wanted = min(most, wanted * _GROWTH)
        if self._part < self._problem.size:
            self._kick_regions()
        else:
            self._kick(math.inf)

    def _round(self, population: int, turn: int) -> None:
        search, estimate = self._search, population * self._member_seconds
        recipe = functools.partial(recipes.evolution, population=population, turn=turn)
        if self._large:
            with self._budget.timed(estimate):
                solve_regions(search, self._part, recipe)
            return
        candidates(search, recipes.lists(self._problem, turn))  # Not part of the run's pace.
        before, search.members = search.best_cost, ()
        with self._budget.timed(estimate):
            search.run(recipe(self._problem))
        if self._problem.symmetric:
            self._kick(estimate * (_POLISH if search.best_cost < before else _ESCAPE))

    def _kick(self, seconds: float) -> None:
        if not self._search.limited:  # Otherwise the limit cuts the kicks short.
            seconds = min(seconds, self._budget.left)
        self._budget.spend(seconds)
        bursts.kick(self._search, seconds / self._kick_seconds)

    def _kick_regions(self) -> None:
        search, budget = self._search, self._budget
        whole = self._kick_seconds * self._problem.size
        while not search.stopped and (search.limited or budget.left > whole * _LEAST_KICKS):
            # Two passes at least, so that the second reaches across the borders of the first.
            rate = min(_MOST_KICKS, max(_LEAST_KICKS, budget.left / whole / 2))
            with budget.timed(rate * whole):
                solve_regions(search, _KICKED_REGION, lambda _: recipes.kicks(), rate)
