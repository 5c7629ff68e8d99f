"""Read and show times: numbers, or times of day, which count in minutes from midnight."""

import datetime
import math
import re
from typing import Any

from metaheur.errors import InputError
from metaheur.files import shown
from metaheur.tsp.tables import values


def is_blank(value: Any) -> bool:
    """Return whether a value or a cell gives nothing."""
    return values.is_gap(str(value))


def is_clock(value: Any) -> bool:
    """Return whether a time is given as on a clock."""
    return ":" in value if isinstance(value, str) else isinstance(value, datetime.time)


def minutes(value: Any, what: str) -> float:
    """Return a time as a number, or NaN if it is blank. `what` names it in an error."""
    if isinstance(value, float):
        return value
    text = values.text_of(value)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{what} is {text!r}, where the comma could mark decimals or thousands")
    if values.is_number(text):
        return values.number(text)
    time = math.nan if values.is_gap(text) else values.minutes(text)
    if time is None:
        raise InputError(f"{what} must be a number or a time such as 09:30, not {shown(text)}")
    return time


def on_the_clock(time: float) -> str:
    """Return minutes from midnight as 09:30, with seconds if there are any."""
    whole, seconds = divmod(round(abs(time) * 60), 60)
    text = f"{'-' if time < 0 else ''}{whole // 60:02}:{whole % 60:02}"
    return f"{text}:{seconds:02}" if seconds else text
