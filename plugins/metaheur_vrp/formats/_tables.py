"""Turn a table of stops into rules and depots."""

from typing import Any, NamedTuple

import numpy as np

import metaheur as mh
from metaheur.tables import ROLES, Role, Rules, warn
from metaheur_vrp._values import listed

_COLLECTS = "pick.?up|collect(ion)?|return"


class Depots(NamedTuple):
    """What a table and its flags say of the depots."""

    starts: list[int]
    #: Where vehicles end, or `...` for where they started.
    end: Any
    #: The places that are no stops, even if no vehicle starts or ends there.
    marked: list[int]


def add_roles() -> None:
    """Tell the users of one route which flags would put their other columns to use."""
    fleet = "pass --vehicles, --capacity or --fleet to plan for a fleet"
    ROLES["demand"] = ROLES["demand"]._replace(advice="pass --capacity or --fleet to keep to it")
    ROLES["capacity"] = ROLES["capacity"]._replace(advice=fleet)
    ROLES["skills"] = ROLES["skills"]._replace(advice="pass --fleet, with a column of skills")
    ROLES["prize"] = Role(
        "prizes?|profits?|rewards?|(drop|skip)?penalty",
        "pass --vehicles to make such stops optional",
        "score",
    )
    ROLES["optional"] = Role(
        "optional|mandatory|required|mustvisit",
        "with --vehicles, a stop is optional if it has a number in a column called prize",
    )
    ROLES["vehicle"] = Role(
        "(assigned)?(vehicle|van|truck|driver)(id|name|no)?",
        "to tie stops to vehicles, give both a column of skills, and pass --fleet",
    )


def stop_rules(rules: Rules, timed: bool) -> dict[str, Any]:
    """Return the options of `VRP` that a table of stops gives."""
    prizes = rules.numbers("prize")
    if prizes is not None and prizes.shape[1] > 1:
        raise mh.InputError(
            f"{listed(rules.titles('prize'))} could each be the prize; choose with --columns "
            "ignore=NAME"
        )
    found: dict[str, Any] = {
        "demand": rules.numbers("demand"),
        "prizes": None if prizes is None else prizes[:, 0],
        "skills": skills_in(rules),
        "backhauls": rules.marked("backhaul"),
    }
    if timed:
        found |= {"windows": rules.windows(), "service": rules.spans("service")}
        found["pairs"] = rules.pairs()
        if found["pairs"]:
            warn("a stop that comes after another is taken as the delivery of what that one loads")
    paired = {stop for pair in found.get("pairs", ()) for stop in pair}
    if stops := [rules.labels[stop] for stop in rules.marked(_COLLECTS) if stop not in paired]:
        warn(
            f"the demand of {listed(stops)} is taken from the depot, whatever the type says; to "
            "collect it, give the type backhaul, or name the stop under after at its delivery"
        )
    return found


def skills_in(rules: Rules) -> list[list[str]] | None:
    """Return each row's skills, in lower case, as two tables seldom agree on that."""
    rows = rules.words("skills")
    return rows and [[skill.casefold() for skill in row] for row in rows]


def depots_in(places: mh.TSP, rules: Rules, start: Any, end: Any) -> Depots:
    """Return the depots of a table, given the flags. Warn of any other row that repeats one."""
    labels = [str(label).strip().casefold() for label in places.labels]
    marked, finishes = rules.marked("depot"), rules.marked("end")
    if not marked and "depot" in labels:
        marked = [labels.index("depot")]
    starts = (marked or [0]) if start is None else [places.position(start)]
    firsts: dict[str, int] = {}
    for row, label in enumerate(labels):
        first = firsts.setdefault(label, row)
        if first == row or not np.array_equal(*places.metric.data[[first, row]]):
            continue
        if first in starts:  # The depot again, as people list the way back.
            starts = [each for each in starts if each != row]
            finishes += [row] * (len(starts) == 1)
            marked = [*marked, row]
        elif label:
            warn(
                f"{rules.where(row)} repeats {rules.where(first)}, so the stop is served twice; "
                "for one visit, keep one row, with its windows as in 08:00-09:00; 14:00-16:00"
            )
    end = next(iter(finishes), ...) if end is None else places.position(end)
    return Depots(starts, end, sorted({*marked, *finishes}))
