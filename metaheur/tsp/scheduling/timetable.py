"""When each stop may be served and for how long, and the schedule that a route then has."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.tables import Timing, is_many, per_stop, warn

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP

# A sum of real times is rounded, so one that meets a deadline may seem past it by this share.
_ROUNDING = 1e-12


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
    #: The last moment at which the route can leave and be on time, or None if it is late or has
    #: no windows. If no window closes, it is the first from which the route never waits.
    latest_departure: float | None = None

    def columns(self, timing: Timing | None = None) -> dict[str, list[Any]]:
        """Return the times at the stops as a table's columns; by `timing`, also as on a clock."""
        names = ("arrival", "wait", "start", "departure")
        found: dict[str, list[Any]] = {n: [_tidy(getattr(v, n)) for v in self] for n in names}
        if timing is not None and timing.clock:
            found |= {
                f"{name}_clock": list(map(timing.shown, found[name])) for name in Visit._fields
            }
        return found

    def as_record(self) -> dict[str, Any]:
        """Return what it adds to a result in JSON."""
        columns = self.columns()
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        times = {"finish": self.finish, "latest_departure": self.latest_departure}
        return {"schedule": rows} | {
            k: _tidy(time) for k, time in times.items() if time is not None
        }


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
    #: Whether that is when the start's window opens, and not just the beginning of time.
    start_opens: bool
    #: The unit of the times, and how to show them.
    timing: Timing

    @classmethod
    def of(cls, problem: TSP, windows: Any, service: Any, speed: Any) -> Timetable:
        """Return the timetable for the options of `TSP` with these names, after checking them."""
        labels, many = problem.labels, is_many(service)
        start = (problem.constraints.start or 0) if problem.closed else problem.constraints.start
        given = dict(per_stop(windows, labels, "windows"))
        spans = dict(per_stop(service, labels, "service")) if many else {}
        timing = Timing(
            given.values(),
            spans.values() if many else [service],
            unit=problem.reading.unit,
            speed=speed,
            shift=None if start is None else given.get(start),
        )
        earliest, latest = np.full(problem.n, -math.inf), np.full(problem.n, math.inf)
        for city, window in given.items():
            earliest[city], latest[city] = timing.window(window, f"the window of {labels[city]}")
        lasts = np.full(problem.n, 0.0 if many else timing.span(service, "service"))
        for city, span in spans.items():
            lasts[city] = timing.span(span, f"the service time of {labels[city]}")
        lasts[np.isnan(lasts)] = 0
        opens = np.isfinite(earliest)
        start_opens = start is not None and bool(opens[start])
        departure = float(earliest[start] if start_opens else earliest[opens].min(initial=0))
        if start is not None:
            if lasts[start] and many:
                warn(
                    f"the service time of the start, {labels[start]}, is not used: the route "
                    "leaves when that window opens, so open it later instead"
                )
            lasts[start] = 0
        earliest[~opens] = departure
        return cls(earliest, latest, lasts, departure, start_opens, timing)

    @property
    def pace(self) -> float:
        """The time that a unit of distance takes."""
        return self.timing.pace

    @property
    def clock(self) -> bool:
        """Whether times were given as on a clock."""
        return self.timing.clock

    @property
    def deadlines(self) -> NDArray[np.float64]:
        """The last moment that counts as on time at each stop: `latest`, up to rounding."""
        return self.latest + _ROUNDING * np.maximum(abs(self.latest), abs(self.departure))

    def schedule(
        self, route: NDArray[np.intc], legs: NDArray[np.float64], leaving: float | None = None
    ) -> Schedule:
        """Return the times along a route with these legs. Each service begins as soon as it may."""
        opens, lasts = self.earliest[route].tolist(), self.service[route].tolist()
        onward = [*(legs * self.pace).tolist(), 0.0][: len(route)]
        schedule, time = Schedule(), max(self.departure if leaving is None else leaving, opens[0])
        for earliest, service, travel in zip(opens, lasts, onward, strict=True):
            start = max(time, earliest)
            schedule.append(Visit(time, start, start + service))
            time = start + service + travel
        schedule.finish = time
        return schedule

    def latest_departure(self, route: NDArray[np.intc], day: Schedule, legs: int) -> float | None:
        """Return the `latest_departure` of a route that has these times, and so many legs."""
        # A delay comes out of the waits, so each stop's slack grows by those before it.
        path = np.append(route, route[0])[: legs + 1]
        arrivals = np.array([*(visit.arrival for visit in day), day.finish])[: legs + 1]
        waited = np.cumsum([0, *(visit.wait for visit in day)])
        if (arrivals > self.deadlines[path]).any() or not math.isfinite(day.finish):
            return None
        delay = max(0, float(np.min(self.latest[path] - arrivals + waited[: legs + 1])))
        if math.isinf(delay):
            return day[0].arrival + float(waited[-1]) if waited[-1] else None
        return day[0].arrival + delay

    def shown(self, time: float) -> str:
        """Return a time as a message gives it."""
        return self.timing.shown(time)


def _tidy(time: float) -> float:
    return int(time) if float(time).is_integer() and abs(time) < 2**53 else time
