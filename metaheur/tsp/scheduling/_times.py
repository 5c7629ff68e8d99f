"""Read and show times: numbers, or times of day, which count in minutes from midnight."""

import datetime
import math
import re
from typing import Any

from metaheur.errors import InputError

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.I)
_BLANKS = ("", "-", "na", "n/a", "nan", "nat", "none", "null", "<na>")


def is_blank(value: Any) -> bool:
    """Return whether a value or a cell gives nothing."""
    return str(value).strip().lower() in _BLANKS


def is_clock(value: Any) -> bool:
    """Return whether a time is given as on a clock."""
    return ":" in value if isinstance(value, str) else isinstance(value, datetime.time)


def minutes(value: Any, what: str) -> float:
    """Return a time as a number, or NaN if it is blank. `what` names it in an error."""
    if isinstance(value, float):
        return value
    if is_blank(value):
        return math.nan
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() / 60
    text = str(value).strip()
    clock = _CLOCK.fullmatch(text)
    if clock and (not clock[4] or 1 <= int(clock[1]) <= 12):
        hours = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
        return 60 * hours + int(clock[2]) + float(clock[3] or 0) / 60
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{what} is {text!r}, where the comma could mark decimals or thousands")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{what} must be a number or a time such as 09:30, not {text!r}") from None


def on_the_clock(time: float) -> str:
    """Return minutes from midnight as 09:30, with seconds if there are any."""
    whole, seconds = divmod(round(abs(time) * 60), 60)
    text = f"{'-' * (time < 0)}{whole // 60:02}:{whole % 60:02}"
    return f"{text}:{seconds:02}" if seconds else text
