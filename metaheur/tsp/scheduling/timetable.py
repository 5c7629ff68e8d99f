"""When each stop may be served and for how long, and the schedule that a route then has."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.components import number
from metaheur.errors import InputError, MetaheurWarning
from metaheur.tsp.scheduling._times import is_blank, is_clock, minutes, on_the_clock

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP

# A sum of real times is rounded, so one that meets a deadline may seem past it by this share.
_ROUNDING = 1e-12
_LARGEST_TIME = 1e100


class Visit(NamedTuple):
    """The times at one stop."""

    arrival: float
    #: When the service begins.
    start: float
    departure: float

    @property
    def wait(self) -> float:
        """How long the stop's window was still closed."""
        return self.start - self.arrival


class Schedule(list[Visit]):
    """A `Visit` for each stop, in the order of the route."""

    #: When a closed route is back at its start, or an open one leaves its last stop.
    finish: float

    def columns(self) -> dict[str, list[float]]:
        """Return the arrival, wait, start and departure at the stops, as a table's columns."""
        names = ("arrival", "wait", "start", "departure")
        return {name: [_tidy(getattr(visit, name)) for visit in self] for name in names}

    def as_record(self) -> dict[str, Any]:
        """Return what it adds to a result in JSON."""
        columns = self.columns()
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        return {"schedule": rows, "finish": _tidy(self.finish)}


@dataclass(frozen=True, eq=False)
class Timetable:
    """Each stop's window and service time, by position, and the pace of travel.

    A window bounds the start of service. Where there is none, `earliest` is the time at which
    the route leaves, and `latest` is infinite.
    """

    earliest: NDArray[np.float64]
    latest: NDArray[np.float64]
    service: NDArray[np.float64]
    #: When the route leaves.
    departure: float
    #: The time that a unit of distance takes.
    pace: float
    #: Whether times were given as on a clock, so that messages show them that way too.
    clock: bool

    @classmethod
    def of(cls, problem: TSP, windows: Any, service: Any, speed: Any) -> Timetable:
        """Return the timetable for the options of `TSP` with these names, after checking them."""
        earliest, latest, clock = _windows(problem, windows)
        lasts = _service(problem, service)
        start = (problem.constraints.start or 0) if problem.closed else problem.constraints.start
        departure = math.nan if start is None else float(earliest[start])
        if math.isnan(departure):
            departure = float(np.nanmin(earliest, initial=0))
        if start is not None:
            if lasts[start] and _is_many(service):
                message = (
                    f"the service time of the start, {problem.labels[start]}, is not used: the "
                    "route leaves when that window opens, so open it later instead"
                )
                warnings.warn(message, MetaheurWarning, stacklevel=2)
            lasts[start] = 0
        pace = 1.0 if speed is None else 60 / number("speed", speed, float, 1e-9, 1e12)
        earliest[np.isnan(earliest)] = departure
        return cls(earliest, latest, lasts, departure, pace, clock)

    @property
    def deadlines(self) -> NDArray[np.float64]:
        """The last moment that counts as on time at each stop: `latest`, up to rounding."""
        return self.latest + _ROUNDING * np.maximum(abs(self.latest), abs(self.departure))

    def schedule(self, route: NDArray[np.intc], legs: NDArray[np.float64]) -> Schedule:
        """Return the times along a route with these legs. Each service begins as soon as it may."""
        opens, lasts = self.earliest[route].tolist(), self.service[route].tolist()
        onward = [*(legs * self.pace).tolist(), 0.0]
        schedule, time = Schedule(), max(self.departure, opens[0])
        for earliest, service, travel in zip(opens, lasts, onward, strict=False):
            start = max(time, earliest)
            schedule.append(Visit(time, start, start + service))
            time = start + service + travel
        schedule.finish = time
        return schedule

    def shown(self, time: float) -> str:
        """Return a time as a message gives it."""
        return on_the_clock(time) if self.clock and math.isfinite(time) else f"{time:.12g}"

    def shown_delay(self, delay: float) -> str:
        """Return a length of time as a message gives it."""
        amount = f"{delay:.0f}" if 1000 <= delay < 1e15 else f"{delay:.4g}"
        return f"{amount} min" if self.clock or self.pace != 1 else amount


def _tidy(time: float) -> float:
    return int(time) if float(time).is_integer() and abs(time) < 2**53 else time


def _windows(problem: TSP, windows: Any) -> tuple[NDArray[np.float64], NDArray[np.float64], bool]:
    """Return the openings, with NaN for none, the closings, and whether any is a clock time."""
    earliest, latest, clock = np.full(problem.n, math.nan), np.full(problem.n, math.inf), False
    for city, window in _by_city(problem, windows, "windows"):
        name = f"the window of {problem.labels[city]}"
        if not _is_many(window) and is_blank(window):
            continue
        ends = list(window) if _is_many(window) else ()
        if len(ends) != 2:
            raise InputError(f"{name} must be a pair (earliest, latest) or None, not {window!r}")
        opens, closes = (minutes(end, f"each end of {name}") for end in ends)
        if closes < opens:
            hint = "; write 02:00 of the next day as 26:00" if is_clock(ends[1]) else ""
            raise InputError(f"{name} closes at {ends[1]}, before it opens at {ends[0]}{hint}")
        if opens > _LARGEST_TIME or closes < -_LARGEST_TIME:
            raise InputError(f"{name} is never open: ({ends[0]}, {ends[1]})")
        earliest[city] = opens if opens > -_LARGEST_TIME else math.nan
        latest[city] = closes if closes < _LARGEST_TIME else math.inf
        clock = clock or any(map(is_clock, ends))
    return earliest, latest, clock


def _service(problem: TSP, service: Any) -> NDArray[np.float64]:
    def checked(value: Any, what: str) -> float:
        time = minutes(value, what)
        if time < 0 or time > _LARGEST_TIME:
            raise InputError(f"{what} must be a finite time of 0 or more, not {value}")
        return 0.0 if math.isnan(time) else time

    if not _is_many(service):
        return np.full(problem.n, checked(service, "service"))
    lasts = np.zeros(problem.n)
    for city, value in _by_city(problem, service, "service"):
        lasts[city] = checked(value, f"the service time of {problem.labels[city]}")
    return lasts


def _is_many(value: Any) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    )


def _by_city(problem: TSP, values: Any, option: str) -> Iterable[tuple[int, Any]]:
    """Pair each value with its city: by its key in a mapping, and otherwise by its position."""
    if values is None:
        return ()
    if hasattr(values, "iloc"):  # A pandas index names the cities if it is text.
        named = all(isinstance(key, str) for key in values.index)
        rows = values.to_numpy(dtype=object).tolist()
        values = dict(zip(values.index, rows, strict=True)) if named else rows
    if isinstance(values, Mapping):
        return [(problem.position(city), value) for city, value in values.items()]
    if not _is_many(values):
        raise InputError(f"{option} must be a list with an entry for each stop, not {values!r}")
    values = list(values)
    if len(values) != problem.n:
        raise InputError(f"{option} has {len(values)} entries for {problem.n} stops")
    return enumerate(values)
