"""How much work fits in the time that is left."""

import contextlib
import math
from collections.abc import Iterator

import metaheur as mh


def member_seconds(size: int) -> float:
    """Estimate what each member adds to a run of `eax`, on one 2 GHz core."""
    return float(2e-4 + 3.2e-6 * size**1.17)


def hurried_member_seconds(size: int, population: float) -> float:
    """The same for a run that is tuned for speed. More members take more generations."""
    return float(1.3e-5 * size * (size / 10_000) ** 0.1 * (population / 16) ** 0.13)


def setup_seconds(size: int) -> float:
    """Estimate renumbering a tour and building its candidate lists, likewise."""
    return 1e-5 * size


def kick_seconds(size: int) -> float:
    """Estimate one kick and its descent, likewise."""
    return min(3e-4, 3e-5 + 1e-6 * size)


def own_seconds(size: int) -> float:
    """Return the estimated time to take where the user sets no limit."""
    return float(min(5 * (size / 1000) ** 1.5, 5 * (size / 1000) ** 0.6))


class Budget:
    """The work that is left, in estimated seconds.

    Under a time limit, the estimates are corrected by how long work has really taken. Otherwise
    the clock is never read, so that a seed decides the result.
    """

    def __init__(self, search: mh.Search) -> None:
        self._search = search
        self._allowance = math.inf if search.limited else own_seconds(search.problem.size)
        #: Real seconds for an estimated one. Threads bring less than their number.
        self._pace = float(search.workers**-0.8)

    @property
    def left(self) -> float:
        """The estimated seconds of work that still fit."""
        if self._search.limited:
            return self._search.seconds_left / self._pace
        return self._allowance

    def spend(self, estimate: float) -> None:
        """Account for some work."""
        self._allowance -= estimate

    @contextlib.contextmanager
    def timed(self, estimate: float) -> Iterator[None]:
        """Account for a block of work. Later estimates follow its pace."""
        began = self._search.elapsed
        yield
        self.spend(estimate)
        self._pace = max(1e-3, (self._search.elapsed - began) / estimate)
