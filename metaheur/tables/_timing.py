"""Put all the times of a problem into one unit, and write them back as they were given."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from metaheur.components import number
from metaheur.errors import InputError, unknown_name
from metaheur.tables._table import warn
from metaheur.tables._times import (
    DAY,
    NAMES,
    SECONDS,
    Time,
    doubt_numbers,
    is_blank,
    time_of,
    windows_of,
    zone_of,
)
from metaheur.tables.columns import unit_in

#: The units of length, in metres.
METRES = {"m": 1, "km": 1000, "mi": 1609.344}
_SPEEDS = {"km/h": 1000, "kmh": 1000, "kph": 1000, "mph": 1609.344, "mi/h": 1609.344, "m/s": 3600}
# Nothing that has a route is slower than this in metres an hour, or faster in km/h.
_MOST_KM_AN_HOUR = 200
_DAWN, _NOON = 6 * 60, 12 * 60
_LARGEST = 1e100


class Timing:
    """The unit in which a problem counts time, and how its input wrote times.

    It is made from all of the problem's `windows`, and all of its `spans`, or lengths of time.
    `unit` is that of travel, `speed` turns a distance into minutes, and `shift` is the window in
    which the route leaves. Times are in minutes beside clock times or a speed, and otherwise in
    the unit of travel. A window is a pair or a text such as "8am-noon".
    """

    def __init__(
        self,
        windows: Iterable[Any] = (),
        spans: Iterable[Any] = (),
        *,
        unit: str = "",
        speed: Any = None,
        shift: Any = None,
    ) -> None:
        pairs = [_readable(_pair, window) or (Time(), Time()) for window in windows]
        moments = [end for pair in pairs for end in pair if end]
        lengths = [time for span in spans if (time := _readable(time_of, span))]
        clocks = [time for time in moments if time.clock]
        #: Whether times were given as on a clock.
        self.clock = bool(clocks)
        #: The unit of all times, or "" if it is that of travel and not known.
        self.unit = "min" if clocks or speed is not None else _common_unit(unit, moments + lengths)
        #: The time that a unit of travel takes.
        self.pace = self._pace(unit, speed)
        self._calendar = _Calendar(clocks)
        self._style = max((t.written[1] for t in clocks), key=lambda t: t[-1:] in "mM", default="")
        self._leaves, self._last_opening = -math.inf, -math.inf
        self._wraps = any(map(self._passes_midnight, pairs))
        self._find_night(pairs, _readable(_pair, shift))
        doubt_numbers(moments, lengths, self.unit, self.clock)

    def window(self, window: Any, what: str) -> tuple[float, float]:
        """Return a window's ends, which are infinite where it has none. `what` names it."""
        first, last = pair = _pair(window, what)
        opens, closes = self._moment(first, -math.inf), self._moment(last, math.inf)
        if self._passes_midnight(pair):
            if first.amount <= _NOON and last.amount:
                warn(f"{what} is taken to close at {last} of the next day; if not, write it as pm")
            # A route that leaves after midnight meets the end of last night's window.
            early = -math.inf < self._leaves < closes and not last.dates
            opens, closes = (opens - DAY, closes) if early else (opens, closes + DAY)
        elif last.dates and not last.written[1]:  # A date alone lasts all day.
            closes += DAY
        elif (first or last).clock and not (first or last).dates:
            # An opening alone at 00:00 or in the day is long past when the route leaves.
            over = closes < self._leaves if last else 0 < opens <= _DAWN < self._leaves
            if over and (opens if first else closes - 1) + DAY < self._last_opening:
                opens, closes = opens + DAY, closes + DAY
            elif last.clock and opens == 0 and DAY - 1 <= closes <= DAY < self._last_opening:
                closes += DAY  # What is open all day is so on both days of a night.
        if closes < opens:
            hint = "; write 02:00 of the next day as 26:00" if last.clock and not last.dates else ""
            raise InputError(
                f"{last.place}{what} closes at {last}, before it opens at {first}{hint}"
            )
        if opens > _LARGEST or closes < -_LARGEST:
            raise InputError(f"{what} is never open: ({first}, {last})")
        return opens if opens > -_LARGEST else -math.inf, closes if closes < _LARGEST else math.inf

    def span(self, value: Any, what: str) -> float:
        """Return a length of time, or NaN if it is blank. `what` names it in an error."""
        time = time_of(value, what)
        if time.dates or time.amount < 0 or time.amount > _LARGEST:
            raise InputError(f"{time.place}{what} must be a finite time of 0 or more, not {time}")
        return self._converted(time)

    def shown(self, time: float, dated: bool = True) -> str:
        """Return a moment as the input would have written it, with seconds if there are any."""
        if not self.clock or not abs(time) < 1e9:
            return f"{time:.12g}"
        suffix = re.search(r"(?i)( ?)([ap])\.?m\.?$", self._style)
        days, rest = divmod(round(time * 60), DAY * 60)
        if time >= 0 and not (suffix or self._wraps or self._calendar.origin):
            rest += days * DAY * 60
        hours, minutes, seconds = rest // 3600, rest // 60 % 60, rest % 60
        mark = "h" if re.match(r"\d+ ?[hH] ?(\d|$)", self._style) else ":"
        tail = f"{mark}{minutes:02}" + f":{seconds:02}" * (seconds > 0)
        if suffix:
            half = "am" if hours < 12 else "pm"
            tail += suffix[1] + (half.upper() if suffix[2].isupper() else half)
        text = f"{(hours - 1) % 12 + 1}{tail}" if suffix else f"{hours:02}{tail}"
        return self._calendar.dated(days, text) if dated else text

    def shown_span(self, span: float) -> str:
        """Return a length of time as a message gives it."""
        amount = f"{span:.0f}" if 1000 <= span < 1e15 else f"{span:.4g}"
        return f"{amount} {self.unit}".rstrip()

    def _converted(self, time: Time) -> float:
        same = time.unit in ("", self.unit)
        return time.amount if same else time.amount * SECONDS[time.unit] / SECONDS[self.unit]

    def _moment(self, time: Time, blank: float) -> float:
        return self._converted(time) + self._calendar.offset(time) if time else blank

    def _pace(self, travel: str, speed: Any) -> float:
        if speed is not None:
            return 60 / _units_an_hour(speed, travel)
        if travel in METRES and self.unit:
            warn(
                f"travel is in {travel}, and each is taken as one {NAMES[self.unit][:-1]}; "
                "pass --speed (in Python, speed=), such as 30 for km/h"
            )
        return SECONDS[travel] / SECONDS[self.unit] if travel in SECONDS else 1.0

    def _passes_midnight(self, pair: tuple[Time, Time]) -> bool:
        """Whether a window closes on the next morning, and is not just the wrong way round."""
        first, last = pair
        if not last.clock or (last.dates and last.written[0]) or first.amount >= DAY:
            return False
        morning = _NOON if first.amount > _NOON else _DAWN
        return last.amount == 0 or (last.amount < first.amount and last.amount <= morning)

    def _find_night(self, pairs: list[tuple[Time, Time]], shift: tuple[Time, Time] | None) -> None:
        """Note when the route leaves, and until when the next day's windows belong to it."""
        nights = [
            pair[0].amount for pair in pairs if self._passes_midnight(pair) and pair[1].amount
        ]
        if shift and shift[0].clock:
            self._leaves = self._moment(shift[0], -math.inf)
            ends = self._moment(shift[1], self._leaves + _NOON)
            self._last_opening = ends + DAY * self._passes_midnight(shift)
        elif nights:
            self._leaves, self._last_opening = min(nights), min(nights) + _NOON
            warn(
                "a window passes midnight, so those of the early morning are taken to follow it; "
                "give the start a window to say when the day begins"
            )
        self._wraps |= self._last_opening > DAY and all(
            not end.amount >= DAY for pair in pairs for end in pair
        )


class _Calendar:
    """Counts the days of times that have dates, from midnight before the first."""

    def __init__(self, clocks: Sequence[Time]) -> None:
        dated = [time for time in clocks if time.dates]
        readings = [[time.dates[order].toordinal() for time in dated] for order in (0, 1)]
        spreads = [max(days, default=0) - min(days, default=0) for days in readings]
        self._order = int(spreads[1] < spreads[0])
        days = readings[self._order]
        if spreads[0] != spreads[1] and min(spreads) > 7:
            first = ("month", "day")[self._order]
            warn(f"the dates are read with the {first} first; to be sure, write them as 2027-03-04")
        #: The ordinal of the first day, or 0 without dates.
        self.origin = min(days, default=0)
        # A spreadsheet's 26:00 is 2 o'clock on its first day, 1 January 1900.
        if len(dated) < len(clocks) and 0 < self.origin < datetime.date(1900, 2, 1).toordinal():
            self.origin = datetime.date(1899, 12, 31).toordinal()
        self._zoned = next((time for time in dated if time.written[2]), Time())
        self._texts = {d: t.written[0] for d, t in zip(days, dated, strict=True) if t.written[1]}

    def offset(self, time: Time) -> float:
        """Return the minutes that a time's date and zone add to it."""
        days = time.dates[self._order].toordinal() - self.origin if time.dates else 0
        return days * DAY + (zone_of(self._zoned) - zone_of(time) if time.written[2] else 0)

    def dated(self, days: int, clock: str) -> str:
        """Return a time of day with its date, if the input had dates."""
        day = self.origin + days
        if not datetime.date(1901, 1, 1).toordinal() < day < datetime.date.max.toordinal():
            return clock
        date = self._texts.get(day) or f"{datetime.date.fromordinal(day)} "
        return f"{date}{clock}{self._zoned.written[2]}"


def checked_unit(unit: str) -> str:
    """Return the symbol for a unit of travel that a user has named."""
    if not unit_in(unit):
        raise unknown_name("unit", unit, [*SECONDS, *METRES])
    return unit_in(unit)


def _pair(window: Any, what: str) -> tuple[Time, Time]:
    ends = list(window) if hasattr(window, "__len__") and not isinstance(window, str) else window
    if isinstance(ends, list) and len(ends) == 2:
        return time_of(ends[0], f"each end of {what}"), time_of(ends[1], f"each end of {what}")
    if is_blank(ends):
        return Time(), Time()
    if isinstance(ends, str) and len(found := windows_of(ends, what)) == 1:
        return found[0]
    raise InputError(f"{what} must be a pair (earliest, latest) or None, not {window!r}")


def _readable(read: Any, value: Any) -> Any:
    """Return what `read` makes of a value. A fault is left for whoever can name its place."""
    try:
        return read(value, "")
    except InputError:
        return None


def _common_unit(travel: str, times: Sequence[Time]) -> str:
    """Return the unit of a problem that has no clock times and no speed."""
    if travel in SECONDS:
        return travel
    stated = {time.unit for time in times if time.amount} - {""}
    unit = next(iter(stated)) if len(stated) == 1 else "min" if stated else ""
    bare = any(time.amount and not time.unit for time in times)
    if not travel and (len(stated) > 1 or (bare and unit not in ("", "min"))):
        warn(
            f"travel has no unit, so it is taken to be in {NAMES[unit]}, as are bare numbers; "
            "if it is not, pass --unit or --speed (in Python, unit= or speed=)"
        )
    return unit


def _units_an_hour(speed: Any, travel: str) -> float:
    text = str(speed).strip().casefold()
    per = next((each for each in _SPEEDS if text.endswith(each)), "")
    amount: float = number("speed", text.removesuffix(per) if per else speed, float, 1e-9, 1e12)
    if travel in SECONDS and (per or amount != 3600 / SECONDS[travel]):
        already = f"travel is in {NAMES[travel]} already, so it needs no --speed"
        if per:
            raise InputError(already)
        warn(f"{already}; with it, {amount:g} {NAMES[travel]} of the input take an hour")
    if travel == "m" and not per and amount <= _MOST_KM_AN_HOUR:
        warn(
            f"travel is in metres, and the speed is taken as {amount:g}km/h; write that to confirm"
        )
        per = "km/h"
    return amount * _SPEEDS[per] / METRES[travel] if per and travel else amount
