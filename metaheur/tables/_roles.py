"""The names under which people write rules, and what a heading therefore means."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from metaheur.tables import _times, values
from metaheur.tables._table import Table
from metaheur.tables.columns import axes_named, unit_in, without_unit, words_of


class Role(NamedTuple):
    """What a column can be for.

    A heading is matched in lower case, without separators, and if need be without its unit and
    its number: `Service Time (h)` as `servicetime`, and `tw_end_2` as `twend`.
    """

    #: A regular expression for the headings that say so.
    names: str
    #: What to do about such a column if the problem does not use it.
    advice: str = ""
    #: Headings that say so only above times or quantities, as `from` and `open` do.
    vague: str = ""


_WHEN = "(time|date|datetime|at|hour)?"
_ACT = "(service|deliver|delivery|arrive|arrival|visit|pickup|appointment|available|customer)"
_DONE = f"(possible)?{_ACT}?(start|begin)?{_WHEN}"
_SPAN = f"({_ACT}?(tw|(time)?(window|slot|frame|range))|zeitfenster|creneau|ventana|tijdvenster)"
_OPENS = "(starts?|begins?|opens?|opening|from|early|earliest|min|lower|lb|a|von|debut|inicio)"
_CLOSES = "(ends?|finish|closes?|closing|to|until|till|late|latest|max|upper|ub|b|bis|ende|fin)"
_WORK = "(service|serving|svc|stop|dwell|visit|handling|(un)?load(ing)?|work|job|task|stay|onsite)"
_LASTS = "(time|duration|dur|length)"
_KEEP = "to keep to such rules, pass --constraints (in Python, constraints=True)"

#: Each role by its name. A plugin may add its own, and change the advice.
ROLES: dict[str, Role] = {
    "earliest": Role(
        f"earliest{_DONE}|{_SPAN}{_OPENS}{_WHEN}|{_OPENS}(of)?{_SPAN}|{_ACT}(after|from)|notbefore"
        "|(ready|release|open|opening)time|frue?hestens|auplustot",
        _KEEP,
        f"{_ACT}?{_WHEN}(starts?|begins?|opens?|opening|ready|release|(open)?from|early){_WHEN}"
        "|after|mintime|tmin|von|ab|beginn|debut|ouverture|desde|inicio|apertura",
    ),
    "latest": Role(
        f"latest{_DONE}|{_SPAN}{_CLOSES}{_WHEN}|{_CLOSES}(of)?{_SPAN}"
        f"|{_ACT}(before|by|until)|notafter|{_ACT}?deadline|(due|close|closing)time|spae?testens|auplustard",
        _KEEP,
        f"{_ACT}?{_WHEN}(ends?|finish|closes?|closing|due(by)?|cutoff|(open)?(to|until)|late){_WHEN}"
        "|before|by|till|maxtime|tmax|bis|ende|fin|fermeture|hasta|cierre",
    ),
    "window": Role(f"{_SPAN}s?|(open|opening|business)(hour|time)s|offnungszeiten", _KEEP),
    "service": Role(
        f"service|{_WORK}{_LASTS}|({_LASTS}(of)?|{_LASTS}?(at|on|per))({_WORK}|site)"
        "|servicezeit|standzeit",
        _KEEP,
        f"{_ACT}?duration|svc|dwell|handling|unload(ing)?|stay|onsite|dauer|duree|duracion",
    ),
    "after": Role(
        "(must)?(comes?|be|visit)?after(stops?|ids?)?|predecessors?|preds?|precededby"
        "|(must)?follows?|depends(on)?|dependenc(y|ies)|prerequisites?",
        _KEEP,
    ),
    "before": Role("(must)?(comes?|be)?before(stops?|ids?)?|successors?|(must)?precedes?", _KEEP),
    "type": Role("(stop|node|location|place|site|point)?(type|kind|role|category)"),
    "depot": Role("(is)?depot|isstart"),
    "demand": Role(
        ".*demands?.*|qty|quantity|pallets|parcels|bedarf|menge",
        "a single route has no capacity",
        "loads?|weight|volume|amount|packages|boxes|gewicht",
    ),
    "capacity": Role(".*capacity.*|kapazitat", "a single route has no capacity"),
    "prize": Role(
        "prizes?|profits?|rewards?|(drop|skip)?penalty|optional|mandatory|required|mustvisit",
        "the route visits every stop",
        "score",
    ),
    "priority": Role(
        ".*priorit(y|at|e|ies).*|prio|urgent|urgency",
        "to put some stops first, give them a latest time, or name them in a column called after",
    ),
    "skills": Role("(required)?skills?(required)?", "a single route takes no notice of skills"),
    "date": Role(
        f"{_ACT}?(date|day|weekday)s?", "write the date with each time, or plan each day by itself"
    ),
}
_MOMENTS = ("earliest", "latest", "window")
#: The roles that give a route its times and its order.
SCHEDULE = (*_MOMENTS, "service", "after", "before")
#: What may be a rule, though it has none of those roles. So may any column of clock times.
_OTHER = Role(
    ".*(window|earliest|latest|deadline|before|after(?!noon)|preced|depend|appointment).*"
    "|(fixed|locked)(position|order|sequence)|visitorder|(pickup|delivery|dropoff)(id|for|of)"
    "|(pickup|delivery)?pair(id)?|(lunch|break)(start|end|time)?",
    vague=".*(time|duration|hours|minutes).*|tw.*|pickup|delivery|dropoff",
)
_NUMBERED = r"(?<!\bm)(\d{1,3})(?:st|nd|rd)?|\b(?:second|alt)\b"  # m3 is a unit.
_SHUT = r"break|lunch|pause|closed|blocked|unavailable|\bnot?\b"  # Such hours are no window.
_RECORDED = "stamp|zone|created|updated|modified|clock"  # Such times tell what was.


class Meaning(NamedTuple):
    """What a heading says of its column."""

    #: It is "" for a column that looks like a rule, but has none of the roles.
    role: str
    #: 2 for `latest_2`, and 1 if it has no number.
    part: int
    unit: str
    #: Whether the name alone tells the role.
    sure: bool


def meanings(table: Table, roles: Mapping[str, Role] = ROLES) -> dict[int, Meaning]:
    """Return the columns that look like rules. One that the user has assigned has no rivals."""
    taken = {i for each in axes_named(table.names) for i in each.coordinates}.union(table.ignored)
    spare = ((i, name) for i, name in enumerate(table.names) if i not in taken)
    found = {i: each for i, name in spare if (each := meaning_of(name, table.column(i), roles))}
    settled = {found[column][:2] for column in table.assigned if column in found}
    return {i: each for i, each in found.items() if i in table.assigned or each[:2] not in settled}


def meaning_of(
    name: str, cells: Sequence[str] = (), roles: Mapping[str, Role] = ROLES
) -> Meaning | None:
    """Return what a heading means above these first cells, or None if it looks like no rule."""
    head = re.split(r"[(\[\uff08]", name)[0]
    text = " ".join(words_of(head))
    numbered = re.search(_NUMBERED, text)
    part = int(numbered[1] or 2) if numbered else 1
    words = re.sub(_NUMBERED, " ", text).split()
    filled = [cell for cell in cells if not values.is_gap(cell)]

    def mostly(holds: Callable[[str], bool]) -> bool:
        """A slip among times is left to be an error."""
        return 2 * sum(map(holds, filled)) > len(filled)

    if "window" in roles and mostly(_times.is_clock_window):
        return Meaning("" if re.search(_SHUT, text) else "window", part, "", sure=False)
    clocks = mostly(_times.is_clock)
    quantities = mostly(_times.is_time) if filled else bool(cells)  # Later rows may have some.
    flags = bool(filled) and set(filled) <= {"0", "1"}

    def role_of(spelling: str) -> tuple[str, bool] | None:
        # Numbers under `after` are labels, though clock times there are openings.
        fits = clocks if spelling in roles else quantities
        for role, (names, _, vague) in roles.items():
            if re.fullmatch(names, spelling):
                return role, True
            moment = role in ("earliest", "latest")
            if fits and vague and re.fullmatch(vague, spelling) and not (moment and flags):
                return role, False
        return None

    whole, bare = role_of("".join(words)), role_of("".join(without_unit(words)))
    if found := whole or bare:
        # The last word of `tw_min` or `opening_hours` is no unit, as the role hangs on it.
        with_unit = found[0] not in _MOMENTS or (bare is not None and bare[0] == found[0])
        return Meaning(found[0], part, _unit(name if with_unit else name[len(head) :]), found[1])
    spelling = "".join(words)
    named = re.fullmatch(_OTHER.names + f"|{_OTHER.vague}" * quantities, spelling)
    doubtful = (named or clocks) and not re.search(_RECORDED, spelling)
    return Meaning("", part, "", sure=False) if doubtful else None


def _unit(name: str) -> str:
    """A heading may also say how a time is written, as `latest (hhmm)` does."""
    text = "".join(words_of(name))
    return next((form for form in ("hhmm", "mmss") if form in text), unit_in(name))
