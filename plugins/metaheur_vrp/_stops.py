"""What the stops ask for, apart from times: loads, prizes, pairs, backhauls and skills."""

import dataclasses
import math
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur.components import number
from metaheur.tables import is_many, warn
from metaheur_vrp._places import Places
from metaheur_vrp._values import amounts, listed, shown, skill_set
from metaheur_vrp.vehicle import Vehicle


@dataclasses.dataclass(frozen=True, eq=False)
class Stops:
    """Each place's needs, by position."""

    #: A row a place, and a column for each part of a load. Both stops of a pair have its load.
    demand: NDArray[np.float64]
    #: None where a stop is required.
    prizes: tuple[float | None, ...]
    pairs: tuple[tuple[int, int], ...]
    backhauls: frozenset[int]
    skills: tuple[frozenset[Any], ...]

    @cached_property
    def deliveries(self) -> dict[int, int]:
        """Each pickup's delivery."""
        return dict(self.pairs)

    @cached_property
    def partners(self) -> dict[int, int]:
        """The other stop, for each stop of a pair."""
        return self.deliveries | {delivery: pickup for pickup, delivery in self.pairs}

    @classmethod
    def of(
        cls,
        places: Places,
        parts: int,
        *,
        demand: Any,
        prizes: Any,
        pairs: Any,
        backhauls: Any,
        skills: Any,
    ) -> Self:
        """Check the options of `VRP` with these names. A capacity has `parts`, if there is one."""
        collected = _backhauls(places, backhauls)
        paired = _pairs(places, pairs, collected)
        needs = [frozenset[Any]()] * places.tsp.n
        for place, value in places.each(skills, "skills", isinstance(skills, Set)):
            needs[place] = skill_set(value)
        places.warn_of_depots(needs, "skill")
        loads = _demand(places, demand, parts, paired)
        return cls(loads, _prizes(places, prizes, paired), paired, collected, tuple(needs))


def capacities(vehicles: Sequence[Vehicle], parts: int) -> NDArray[np.float64]:
    """Return a row for each vehicle, with its capacity in each part; infinite if it has none."""
    rows = [amounts(each.capacity, "a capacity") or [math.inf] * parts for each in vehicles]
    for row in rows:
        if len(row) != parts:
            raise mh.InputError(
                f"a load has {parts} part{'s' * (parts != 1)}, but the capacity {shown(row)} "
                f"has {len(row)}; give None for a part with no limit"
            )
    table = np.array(rows, dtype=float).reshape(len(rows), parts)
    return np.where(np.isnan(table), math.inf, table)


def _demand(
    places: Places, demand: Any, parts: int, pairs: Iterable[tuple[int, int]]
) -> NDArray[np.float64]:
    n, labels = places.tsp.n, places.tsp.labels
    for_all = isinstance(demand, Sequence) and 1 < parts == len(demand) != n
    given = {
        place: amounts(value, f"the demand of {labels[place]}")
        for place, value in places.each(demand, "demand", for_all)
    }
    loads = np.zeros((n, max(map(len, given.values()), default=parts)))
    for place, load in given.items():
        if (len(load) != loads.shape[1] and any(load)) or any(map(math.isinf, load)):
            raise mh.InputError(
                f"the demand of {labels[place]} is {shown(load)}, and should be "
                f"{loads.shape[1]} finite number{'s' * (loads.shape[1] != 1)}"
            )
        loads[place, : len(load)] = load
    loads[np.isnan(loads)] = 0
    for pickup, delivery in pairs:  # Some give a delivery minus the load, and some leave it out.
        taken, left = loads[pickup], abs(loads[delivery])
        if taken.any() and left.any() and (taken != left).any():
            raise mh.InputError(
                f"{labels[delivery]} gets what is picked up at {labels[pickup]}, "
                f"but their demands are {shown(loads[delivery])} and {shown(taken)}"
            )
        loads[pickup] = loads[delivery] = taken if taken.any() else left
    places.warn_of_depots([load.any() for load in loads], "demand")
    loads[list(places.depots)] = 0
    for place in np.flatnonzero((loads < 0).any(axis=1)).tolist():
        raise mh.InputError(
            f"the demand of {labels[place]} is negative; a stop where a load is collected is a "
            "backhaul, or the first of a pair"
        )
    return loads


def _prizes(
    places: Places, prizes: Any, pairs: Iterable[tuple[int, int]]
) -> tuple[float | None, ...]:
    labels = places.tsp.labels
    found: list[float | None] = [None] * places.tsp.n
    for place, value in places.each(prizes, "prizes"):
        found[place] = number(f"the prize of {labels[place]}", value, float, 0, 1e100)
    halves = [(a, b) for a, b in pairs if (found[a] is None) != (found[b] is None)]
    if halves:
        warn(
            f"the pair from {listed([labels[a] for a, _ in halves])} is required, as only one of "
            "its stops has a prize; to make it optional, give the other a prize of 0"
        )
    for pickup, delivery in halves:
        found[pickup] = found[delivery] = None
    return tuple(found)


def _backhauls(places: Places, backhauls: Any) -> frozenset[int]:
    if backhauls is None:
        return frozenset()
    if not is_many(backhauls):
        raise mh.InputError(f"backhauls must be a list of stops, not {backhauls!r}")
    marks = list(backhauls.values() if isinstance(backhauls, Mapping) else backhauls)
    if marks and all(isinstance(mark, bool | np.bool_) for mark in marks):
        marks = [place for place, mark in places.each(backhauls, "backhauls") if mark]
    elif isinstance(backhauls, Mapping):
        raise mh.InputError("backhauls must be a list of stops; give their loads as the demand")
    return frozenset(places.stop(mark, "a backhaul") for mark in marks)


def _pairs(places: Places, pairs: Any, backhauls: Collection[int]) -> tuple[tuple[int, int], ...]:
    found: list[tuple[int, int]] = []
    taken = set(backhauls)
    if isinstance(pairs, Mapping):
        pairs = pairs.items()
    for pair in pairs if is_many(pairs) else () if pairs is None else [pairs]:
        if not is_many(pair) or len(pair) != 2:
            raise mh.InputError(f"pairs must list (pickup, delivery), not {pair!r}")
        pickup, delivery = (places.stop(each, "in a pair") for each in pair)
        for place in (pickup, delivery):
            if place in taken:
                raise mh.InputError(
                    f"{places.tsp.labels[place]} is "
                    f"{'a backhaul' if place in backhauls else 'in a pair'} already; "
                    "give each load a stop of its own, at the same place"
                )
            taken.add(place)
        found.append((pickup, delivery))
    return tuple(found)
