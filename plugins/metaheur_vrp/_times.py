"""Windows, service times and shifts, and the schedule that a route then has."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import metaheur as mh
from metaheur.tables import Timing, is_many
from metaheur.tsp.scheduling import Schedule, Visit
from metaheur_vrp._places import Places
from metaheur_vrp._values import ROUNDING
from metaheur_vrp.vehicle import Vehicle

Window = tuple[float, float]
_ALWAYS = (-math.inf, math.inf)


class Shift(NamedTuple):
    """When a vehicle may leave, when it must have ended, and how long it may be out."""

    opens: float
    leaves_by: float
    closes: float
    max_duration: float


@dataclasses.dataclass(frozen=True, eq=False)
class Times:
    """Each place's windows and service time, and each vehicle's shift, as numbers."""

    timing: Timing
    #: For each place, one or more, apart and in order. They bound the start of service.
    windows: tuple[tuple[Window, ...], ...]
    service: tuple[float, ...]
    shifts: tuple[Shift, ...]

    @classmethod
    def of(
        cls,
        places: Places,
        vehicles: Sequence[Vehicle],
        windows: Any,
        service: Any,
        unit: str,
        speed: Any,
    ) -> Self:
        """Check the options of `VRP` with these names. Travel is in `unit`."""
        labels = places.tsp.labels
        for_all = _is_window(windows)
        opening = {
            place: _listed(value, labels[place])
            for place, value in places.each(windows, "windows", for_all)
        }
        lasting = dict(places.each(service, "service"))
        shifts = [each.shift for each in vehicles if each.shift is not None]
        at_starts = [window for each in vehicles for window in opening.get(int(each.start), ())]
        timing = Timing(
            [*shifts, *(window for each in opening.values() for window in each)],
            [*lasting.values(), *(each.max_duration for each in vehicles)],
            unit=unit,
            speed=speed,
            shift=next(iter(shifts + at_starts), None),
        )
        hours, lasts = [], []
        for place, label in enumerate(labels):
            given = opening.get(place, ())
            hours.append(_merged([timing.window(w, f"the window of {label}") for w in given]))
            time = timing.span(lasting.get(place), f"the service time of {label}")
            lasts.append(0.0 if math.isnan(time) else time)
            if place in places.depots and len(hours[-1]) > 1:
                raise mh.InputError(f"{label} is a depot, and can have only one window")
        places.warn_of_depots(lasts, "service time")
        lasts = [0.0 if place in places.depots else time for place, time in enumerate(lasts)]
        dawn = min([0.0, *(each[0][0] for each in hours if each[0][0] > -math.inf)])
        working = tuple(_shift(each, hours, dawn, timing) for each in vehicles)
        return cls(timing, tuple(hours), tuple(lasts), working)

    def schedule(self, vehicle: int, stops: Sequence[int], travel: Sequence[float]) -> Schedule:
        """Return the visits of a route, its start first. `travel` has the time of each leg.

        The vehicle puts off leaving for as long as that spares it waiting. It goes on to later
        windows only if its `max_duration` needs that.
        """
        shift = self.shifts[vehicle]
        schedule, slack = self._drive(shift, shift.opens, stops, travel)
        best = None
        while slack is not None:
            leaves = schedule[0].departure
            delay = min(slack, sum(visit.wait for visit in schedule))
            schedule, _ = self._drive(shift, leaves + delay, stops, travel)
            best = min(best or schedule, schedule, key=duration)
            if not self.is_too_long(vehicle, best) or slack == math.inf:
                break
            leaves += slack + 2 * self._tolerance(shift, max(abs(leaves + slack), abs(best.finish)))
            schedule, slack = self._drive(shift, leaves, stops, travel)
        return best or schedule

    def is_always_open(self, place: int) -> bool:
        """Return whether a place has no window."""
        return self.windows[place] == (_ALWAYS,)

    def window_at(self, place: int, time: float) -> Window:
        """Return the last of a place's windows that has opened by this time."""
        windows = self.windows[place]
        return max([window for window in windows if window[0] <= time] or windows[:1])

    def is_late(self, vehicle: int, time: float, closes: float) -> bool:
        """Return whether a time is past a deadline by more than rounding explains."""
        return time > closes + self._tolerance(self.shifts[vehicle], closes)

    def is_too_long(self, vehicle: int, schedule: Schedule) -> bool:
        """Return whether a route takes more than the vehicle's `max_duration`."""
        deadline = schedule[0].departure + self.shifts[vehicle].max_duration
        return self.is_late(vehicle, schedule.finish, deadline)

    def _tolerance(self, shift: Shift, time: float) -> float:
        return ROUNDING * max(abs(time), abs(shift.opens))

    def _drive(
        self, shift: Shift, leaves: float, stops: Sequence[int], travel: Sequence[float]
    ) -> tuple[Schedule, float | None]:
        """Return the visits, and how much later it could leave for these windows; None if late."""
        schedule, waited = Schedule([Visit(leaves, leaves, leaves)]), 0.0
        deadlines = [(leaves, shift.leaves_by, waited)]
        for stop, leg in zip(stops, travel, strict=False):
            arrival = schedule[-1].departure + leg
            for opens, closes in self.windows[stop]:  # noqa: B007
                if arrival <= closes + self._tolerance(shift, closes):
                    break
            if 0 < opens - arrival <= self._tolerance(shift, opens):  # No wait, but for rounding.
                arrival = opens
            deadlines.append((arrival, closes, waited))
            start = max(arrival, opens)
            waited += start - arrival
            schedule.append(Visit(arrival, start, start + self.service[stop]))
        schedule.finish = schedule[-1].departure + sum(travel[len(stops) :])
        deadlines.append((schedule.finish, shift.closes, waited))
        if any(time > closes + self._tolerance(shift, closes) for time, closes, _ in deadlines):
            return schedule, None
        return schedule, max(0.0, min(closes - time + waited for time, closes, waited in deadlines))


def duration(schedule: Schedule) -> float:
    """Return the time from a route's departure to its end."""
    return schedule.finish - schedule[0].departure


def _is_window(value: Any) -> bool:
    if isinstance(value, str):  # Such as "8am-noon".
        return True
    plain = is_many(value) and not hasattr(value, "keys")
    return plain and len(value) == 2 and not any(map(is_many, value))


def _listed(value: Any, label: Any) -> list[Any]:
    """Return a stop's windows, of which there may be one or several."""
    windows = list(value) if is_many(value) and not _is_window(value) else [value]
    if not all(map(_is_window, windows)):
        raise mh.InputError(
            f"the window of {label} must be a pair (earliest, latest), a list of such pairs, "
            f"or None, not {value!r}"
        )
    return [window if isinstance(window, str) else tuple(window) for window in windows]


def _merged(windows: list[Window]) -> tuple[Window, ...]:
    merged: list[Window] = []
    for opens, closes in sorted(windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(closes, merged[-1][1])
        else:
            merged.append((opens, closes))
    return tuple(merged or [_ALWAYS])


def _shift(
    vehicle: Vehicle, windows: Sequence[Sequence[Window]], dawn: float, timing: Timing
) -> Shift:
    """Return a vehicle's shift, within its depots' windows. Nothing opens before `dawn`."""
    opens, closes = timing.window(vehicle.shift, "a vehicle's shift")
    start = windows[int(vehicle.start)][0]
    end = _ALWAYS if vehicle.end is None else windows[vehicle.end][0]
    opens, closes = max(opens, start[0]), min(closes, end[1])
    limit = vehicle.max_duration
    longest = math.nan if limit == math.inf else timing.span(limit, "a vehicle's max_duration")
    return Shift(
        dawn if opens == -math.inf else opens,
        min(start[1], closes),
        closes,
        math.inf if math.isnan(longest) else longest,
    )
