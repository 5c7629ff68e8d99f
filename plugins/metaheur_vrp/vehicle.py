"""A kind of vehicle."""

import dataclasses
import math
from collections.abc import Iterable
from typing import Any

import metaheur as mh
from metaheur.components import number
from metaheur.tables import is_many
from metaheur_vrp._values import amounts, skill_set

_LARGEST = 1e100


@dataclasses.dataclass(frozen=True, kw_only=True)
class Vehicle:
    """One vehicle, or several that are alike. `None` is no rule.

    Attributes:
        count: How many there are.
        capacity: What each can carry: a number, or one for each part of a demand.
        start: Where it starts, by position or label.
        end: Where it ends; by default, where it starts. With `None`, it ends at its last stop.
        shift: When it may leave, and when it must have ended.
        fixed_cost: What it costs to drive a route at all.
        unit_cost: What each unit of distance costs.
        max_duration: The longest time from leaving to ending. It may leave late to keep to this.
        max_distance: The longest route.
        skills: It can serve a stop only if it has all the skills that the stop needs.
        name: What results call it.
    """

    count: int | None = 1
    capacity: Any = None
    start: int | str = 0
    end: Any = ...
    shift: Any = None
    fixed_cost: float = 0
    unit_cost: float = 1
    max_duration: Any = None
    max_distance: float | None = None
    skills: Iterable[Any] = ()
    name: str = ""

    def __post_init__(self) -> None:
        if self.count is not None:
            number("a vehicle's count", self.count, int, 0)
        if self.max_distance not in (None, math.inf):
            number("a vehicle's max_distance", self.max_distance, float, 0)
        number("a vehicle's fixed_cost", self.fixed_cost, float, 0, _LARGEST)
        number("a vehicle's unit_cost", self.unit_cost, float, 0, _LARGEST)
        if any(part < 0 for part in amounts(self.capacity, "a vehicle's capacity")):
            raise mh.InputError(f"a vehicle's capacity must be 0 or more, not {self.capacity}")
        if (
            self.shift is not None
            and not isinstance(self.shift, str)
            and not (is_many(self.shift) and len(self.shift) == 2)
        ):
            raise mh.InputError(f"a shift must be a pair (start, end), not {self.shift!r}")
        if self.start is None:
            raise mh.InputError("a vehicle needs a start; only its end may be None")
        object.__setattr__(self, "skills", skill_set(self.skills))
        if self.end is ...:
            object.__setattr__(self, "end", self.start)
