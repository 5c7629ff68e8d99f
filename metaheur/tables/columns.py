"""Tell from their names which columns hold coordinates, arcs or labels, and in which units."""

import math
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from metaheur.errors import InputError, MetaheurWarning

_AXES = {
    "x": ("x", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "northing"),
    "z": ("z", "zcoord", "zcoordinate", "coordz", "zpos", "posz"),
    "latitude": ("lat", "latitude", "latdeg", "stoplat"),
    "longitude": ("lon", "lng", "long", "longitude", "londeg", "stoplon"),
}
_AXIS_OF = {name: axis for axis, names in _AXES.items() for name in names}
# These may be part of a longer name. They are without accents, and longest first.
_GLOBE_WORDS = {
    "latitude": "latitudine|latitude|latitud|lat|breitengrad|breite|breedtegraad|breedte"
    "|breddegrad|breddgrad|szerokosc|sirka|sirina|szelesseg|leveysaste|enlem|широта|πλατοσ",
    "longitude": "longitudine|longitude|longitud|long|lon|lng|lae?ngengrad|lae?nge"
    "|lengtegraad|lengte|længdegrad|lengdegrad|langdgrad|długosc|dlugosc|delka|dlzka|duzina"
    "|hosszusag|pituusaste|boylam|долгота|довгота|μηκοσ",
}
_PLANE_WORDS = {"x": "x", "y": "y", "z": "z", "easting": "x", "northing": "y"}
# The ends of a line: x1, xend, endx.
_JOINED_AXIS = r"(?i)^(?:([xy])(\d|start|end|from|to|dest)|(start|end|from|to|dest)([xy]))$"
_COMPASS = frozenset(("n", "s", "e", "w", "o", "north", "south", "east", "west", "x", "y"))
# What turns a latitude or a longitude into degrees north or east, by a word in its name.
_TO_DEGREES = {
    **dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
    **{f"e{digits}": 10.0**-digits for digits in (5, 6, 7)},
}
_WIDEST = 1000  # A longer row of names is a matrix's.

# In order of preference.
_LABELS = ("label", "name", "stopname", "city", "place", "stop", "location", "id", "node", "index")

# The words for an arc's start and for its end. Those of one language go together.
_END_WORDS = (
    ("from origin orig source src start tail input", "to destination dest dst target end head"),
    ("von start quelle", "nach ziel"),
    ("de desde da origen origem origine depart", "a vers hasta destino destination arrivee"),
    ("origine partenza", "destinazione arrivo"),
    ("van", "naar"),
)
_SHORT_ENDS = (
    *(("i", "j"), ("u", "v"), ("a", "b"), ("row", "col"), ("var1", "var2"), ("level0", "level1")),
    *((f"{word}{a}", f"{word}{b}") for word in _LABELS for a, b in ("12", "ab")),
)
_UNITS = {
    "km": "km kms kilometre kilometres kilometers kilometer",
    "m": "m metres meters meter",
    "mi": "mi mile miles",
    "ms": "ms millis milliseconds",
    "s": "s sec secs seconds sek sekunden secondes segundos",
    "min": "min mins minute minutes minuten minutos minuti",
    "h": "h hr hrs hour hours std stunden heures horas",
    "d": "days",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_COSTS = frozenset(
    ("cost", "costs", "distance", "dist", "time", "duration", "weight", "length", "value", "price")
)


class Columns(NamedTuple):
    """Where things are in a row. Latitude comes before longitude."""

    coordinates: tuple[int, ...]
    geographic: bool = False


def plain_name(name: object) -> str:
    """Return a column's name without case, punctuation or a unit in brackets."""
    return re.sub(r"[(\[\uff08].*|[\W_]", "", str(name)[:200].casefold())


def words_of(name: object) -> list[str]:
    """Return the words in a column's name, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", str(name)[:200])
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold())


def names_coordinates(names: Sequence[object]) -> bool:
    """Return whether these could be the names of a table of points."""
    return bool(axes_named(names))


def axes_named(names: Sequence[object]) -> list[Columns]:
    """Return each set of columns that is named as coordinates, the likeliest first.

    Names such as `pickup_lat` and `pickup_lon` belong together if the rest of them is the same.
    """
    plain: dict[str, int] = {}
    for column, name in enumerate(names):
        plain.setdefault(_AXIS_OF.get(plain_name(name), ""), column)
    by_rest: dict[str, dict[str, int]] = {}
    for column, name in enumerate(names if len(names) <= _WIDEST else ()):
        for axis, rest in _axes_in(name):
            by_rest.setdefault(rest, {}).setdefault(axis, column)
    found = []
    for groups in ([plain], by_rest.values()):
        found += [
            Columns((axes["latitude"], axes["longitude"]), geographic=True)
            for axes in groups
            if "latitude" in axes and axes["latitude"] != axes.get("longitude", axes["latitude"])
        ]
        found += [
            Columns(tuple(axes[axis] for axis in "xyz" if axis in axes))
            for axes in groups
            if "x" in axes and axes["x"] != axes.get("y", axes["x"])
        ]
    # One pair of columns may be found in several ways.
    firsts: dict[frozenset[int], Columns] = {}
    for each in found:
        firsts.setdefault(frozenset(each.coordinates[:2]), each)
    return list(firsts.values())


def check_axes(names: Sequence[object]) -> None:
    """Speak up if more than one set of these columns is named as coordinates."""
    best, *others = axes_named(names)
    axes = [_AXIS_OF.get(plain_name(name)) for name in names]
    for axis in filter(None, (axes[column] for column in best.coordinates)):
        if axes.count(axis) > 1:
            raise InputError(f"more than one column holds {axis}; choose with --columns")
    if others:
        used, unused = (
            " and ".join(str(names[column]) for column in each.coordinates)
            for each in (best, others[0])
        )
        message = f"{used} are used, and not {unused}; --columns chooses"
        warnings.warn(message, MetaheurWarning, stacklevel=2)


def label_column(names: Sequence[object]) -> int | None:
    """Return the column whose name says that it holds labels, if any."""
    plain = [plain_name(name) for name in names]
    return next((plain.index(name) for name in _LABELS if name in plain), None)


def globe_order(name: object) -> list[str]:
    """Return "latitude" and "longitude" in the order in which a name such as `lon_lat` has them."""
    text = "".join(words_of(name))
    found = ((re.search(words, text), axis) for axis, words in _GLOBE_WORDS.items())
    return [axis for _, axis in sorted((match.start(), axis) for match, axis in found if match)]


def to_degrees(name: object) -> float:
    """Return the factor that a name such as `lat_rad` or `Longitude (°W)` asks for."""
    words = words_of(name)
    sign = -1 if {"s", "w", "south", "west"}.intersection(words[1:]) else 1
    return sign * next((_TO_DEGREES[word] for word in words if word in _TO_DEGREES), 1)


def arc_ends(names: Sequence[object], loosely: bool = True) -> tuple[int, int] | None:
    """Return the columns whose names say where an arc starts and where it ends, if any.

    `loosely` admits names such as `i` and `j`, beside one for a cost.
    """
    if len(names) > _WIDEST:
        return None
    words = list(map(words_of, names))
    pairs = []
    for language in _END_WORDS:
        tails, heads = (_by_rest(words, known.split()) for known in language)
        pairs += [(tails[rest], heads[rest]) for rest in tails if rest in heads.keys() - _COSTS]
    plain = [plain_name(name) for name in names]
    if loosely and any(map(names_cost, names)):
        pairs += [(plain.index(a), plain.index(b)) for a, b in _SHORT_ENDS if {a, b} <= set(plain)]
    return next(((tail, head) for tail, head in pairs if tail != head), None)


def names_cost(name: object) -> bool:
    """Return whether a name is that of a cost, such as `agg_cost`, `distance` or `minutes`."""
    return bool(unit_in(name)) or not _COSTS.isdisjoint(words_of(name))


def unit_in(name: object) -> str:
    """Return the unit of length or time in a name, as in `distance (km)`; or ""."""
    *others, last = ["", *words_of(name)]
    # A single letter is a unit only at the end.
    words = [last, *(word for word in others if len(word) > 3)]
    return next((_UNIT_OF[word] for word in words if word in _UNIT_OF), "")


def without_unit(words: Sequence[str]) -> list[str]:
    """Return the words of a name without those that give its unit."""
    fillers = ("in", "hh", "mm", "ss", "hhmm", "kg", "t", "l", "m3", "lb", "lbs")
    return [word for word in words if word not in _UNIT_OF and word not in fillers]


def _by_rest(names: list[list[str]], known: list[str]) -> dict[str, int]:
    """Return the columns that have a known word in their names, by the rest of the name."""
    found: dict[str, int] = {}
    for column, words in enumerate(names):
        for word in set(words).intersection(known):
            found.setdefault("".join(each for each in words if each != word), column)
    return found


def _axes_in(name: object) -> Iterator[tuple[str, str]]:
    """Yield each axis that a name may stand for, with the rest of the name."""
    words = words_of(re.sub(_JOINED_AXIS, r"\1 \2\3 \4", str(name)))
    text = "".join(word for word in words if word not in _COMPASS)
    for axis, pattern in _GLOBE_WORDS.items():
        for match in re.finditer(pattern, text):
            yield axis, text[: match.start()] + text[match.end() :]
    for word in _PLANE_WORDS.keys() & words:
        yield _PLANE_WORDS[word], "".join(each for each in words if each != word)
