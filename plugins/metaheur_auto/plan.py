"""How `auto` shares its time between runs of `eax` and kicks."""

import functools
import math
from collections.abc import Iterator

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_auto import bursts, recipes
from metaheur_auto.budget import (
    Budget,
    hurried_member_seconds,
    kick_seconds,
    member_seconds,
    setup_seconds,
)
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
# On a larger tour each run is this many times the one before, which may be as small as this.
_LEAP, _FEWEST_IF_EARLY = 7, 3.5
# Below this population, one run is better than two that share its members.
_AMPLE = 64
_CITIES_IN_ALL_MEMBERS = 10_000_000
# The share of the time left that a last run is planned to take. A hurried run has no long tail.
_FILL, _FILL_IF_HURRIED = 0.85, 0.93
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
        self._hurried = self._problem.symmetric and size >= recipes.HURRIED_CITIES
        self._kick_seconds = kick_seconds(size)
        self._fewest = _FEWEST_IF_LARGE if self._large else _FEWEST
        self._most = min(_MOST, max(2 * _FIRST, _CITIES_IN_ALL_MEMBERS // self._part))

    def follow(self) -> None:
        """Run `eax` with growing populations while one fits, and then kick."""
        search = self._search
        if len(search.members) >= _FEWEST_IF_LARGE and not search.stopped:
            self._evolve(len(search.members), 0)  # A checkpoint's population, or the user's.
        for turn, population in enumerate(self._leaping() if self._hurried else self._doubling()):
            if search.stopped:
                return
            self._round(population, turn)
        if self._part < self._problem.size:
            self._kick_regions()
        else:
            self._kick(math.inf)

    def _doubling(self) -> Iterator[int]:
        """Yield the populations for a smaller tour, where any run may reach the optimum."""
        wanted = _FIRST
        while (affordable := self._affordable()) >= self._fewest:
            # If no larger run would fit after this one, this one takes all the time.
            last = affordable < max(2 * wanted, _AMPLE)
            yield int(min(self._most, affordable if last else wanted))
            wanted = min(self._most, wanted * _GROWTH)

    def _leaping(self) -> Iterator[int]:
        """Yield the populations for a larger tour, where the largest run decides the result.

        The short runs before it are for whoever stops early, and show the machine's pace.
        """
        planned = min(self._most, self._affordable())
        if planned / _LEAP**2 >= _FEWEST:
            yield int(planned / _LEAP**2)
        if planned / _LEAP >= _FEWEST_IF_EARLY:
            yield round(planned / _LEAP)
        least = float(self._fewest)
        while (population := min(self._most, self._affordable())) >= least:
            yield int(population)
            least = max(least, population / 2)  # A much smaller run would find nothing better.

    def _member_seconds(self, population: float) -> float:
        part, size = self._part, self._problem.size
        each = hurried_member_seconds(part, population) if self._hurried else member_seconds(part)
        return each * size / part

    def _affordable(self) -> float:
        """Return how many members a run can have that fills the time left."""
        seconds = (_FILL_IF_HURRIED if self._hurried else _FILL) * self._budget.left
        guess = min(self._most, max(1, seconds / self._member_seconds(_FIRST)))
        return seconds / self._member_seconds(guess)

    def _round(self, population: int, turn: int) -> None:
        search, estimate = self._search, population * self._member_seconds(population)
        if self._large:
            estimate += setup_seconds(self._problem.size)
        else:
            candidates(search, recipes.lists(self._problem, turn))  # Not part of the run's pace.
        before, search.members = search.best_cost, ()
        with self._budget.timed(estimate):
            self._evolve(population, turn)
        if self._problem.symmetric and not self._large:
            self._kick(estimate * (_POLISH if search.best_cost < before else _ESCAPE))

    def _evolve(self, population: int, turn: int) -> None:
        recipe = functools.partial(recipes.evolution, population=population, turn=turn)
        if self._large:
            solve_regions(self._search, self._part, recipe)
        else:
            self._search.run(recipe(self._problem))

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
