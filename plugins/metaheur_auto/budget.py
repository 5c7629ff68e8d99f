"""How long work takes, and how much of it fits in the time that is left.

The estimates are seconds on one 2 GHz core.
"""

import contextlib
import math
from collections.abc import Iterator

import metaheur as mh

_FEWEST_OF_MOST, _MOST, _CITIES_IN_ALL_MEMBERS = 32, 400, 10_000_000
#: A member of a hurried run absorbs at most this many tours.
MOST_DONORS = 50


def most_members(size: int) -> int:
    """Return the largest population that is worth its memory."""
    return min(_MOST, max(_FEWEST_OF_MOST, _CITIES_IN_ALL_MEMBERS // size))


def run_seconds(size: int) -> float:
    """Estimate what each member adds to a run of `eax` that goes on until it stagnates."""
    return float(2e-4 + 3.2e-6 * size**1.17)


def ascent_seconds(size: int) -> float:
    """Estimate the ascent that gives candidate lists their penalties."""
    return 7e-6 * size


def member_seconds(size: int) -> float:
    """Estimate a greedy tour and its descent."""
    return 4e-6 * size


def absorbing_seconds(size: int) -> float:
    """Estimate one tour's absorbing another."""
    return float(1.25e-7 * size * (size / 10_000) ** 0.1)


def breeding_seconds(size: int, stock: int, members: int) -> float:
    """Estimate a run on a stock of tours: its members absorb those, and then mate."""
    generations = 26 * (members / 16) ** 0.2 * (size / 10_000) ** 0.15  # Each like an absorption.
    # Many matings in a row are quicker than one between descents, if the tours fit in the cache.
    each = absorbing_seconds(size) * min(1, (size / 25_000) ** 0.2)
    return float(members * (min(stock, MOST_DONORS) + generations) * each)


def kick_seconds(size: int) -> float:
    """Estimate one kick and its descent."""
    return min(3e-4, 3e-5 + 1e-6 * size)


def own_seconds(size: int) -> float:
    """Return the estimated time to take where the user sets no limit."""
    return float(min(5 * (size / 1000) ** 1.5, 5 * (size / 1000) ** 0.6))


class Budget:
    """The time that is left, and what work is expected to take of it.

    Under a time limit, estimates are corrected by how long work has really taken. Otherwise
    seconds are only estimated ones, so that a seed decides the result.
    """

    def __init__(self, search: mh.Search) -> None:
        self._search = search
        self._allowance = math.inf if search.limited else own_seconds(search.problem.size)
        self._whole = self.left
        # Real seconds for an estimated one: the latest, and for each kind of work the totals.
        # Threads bring less than their number.
        self._pace = float(search.workers**-0.8) if search.limited else 1.0
        self._totals: dict[str, tuple[float, float]] = {}

    @property
    def left(self) -> float:
        """The seconds that are left."""
        return self._search.seconds_left if self._search.limited else self._allowance

    def until(self, share: float) -> float:
        """Return the seconds until this share of the whole time has passed."""
        return math.inf if self.left == math.inf else max(0, self.left - (1 - share) * self._whole)

    def expected(self, estimate: float, kind: str = "") -> float:
        """Return the seconds that some work will take, by the pace of its kind if that is known."""
        taken, estimated = self._totals.get(kind, (self._pace, 1))
        return estimate * taken / estimated

    def spend(self, estimate: float) -> None:
        """Account for some work."""
        self._allowance -= estimate

    @contextlib.contextmanager
    def timed(self, estimate: float, kind: str = "") -> Iterator[None]:
        """Account for a block of work. Later estimates follow its pace."""
        began = self._search.elapsed
        yield
        self.spend(estimate)
        if self._search.limited:
            taken, estimated = self._totals.get(kind, (0, 0))
            taken += max(1e-3 * estimate, self._search.elapsed - began)
            self._pace = taken / (estimated + estimate)
            if kind:
                self._totals[kind] = taken, estimated + estimate
