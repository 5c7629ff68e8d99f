"""Command-line options that several commands share."""

import argparse
from collections.abc import Iterable
from typing import Any

from metaheur.errors import InputError
from metaheur.files import load


def add_problem_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read a problem."""
    group = parser.add_argument_group("problem")
    group.add_argument("--start", metavar="LABEL", help="begin the route here")
    group.add_argument("--end", metavar="LABEL", help="finish here, without going back")
    group.add_argument("--open", action="store_true", help="do not go back to the start")
    group.add_argument(
        "--metric",
        metavar="NAME",
        help="euclidean, manhattan, chebyshev, great-circle, or a TSPLIB type such as EUC_2D "
        "(default: the file's own)",
    )
    group.add_argument(
        "--table",
        choices=["points", "places", "matrix", "triangle", "arcs"],
        help="what a table holds, if that is not clear",
    )
    group.add_argument(
        "--columns",
        metavar="A,B",
        help="a table's columns to use, by name or counted from 1: the coordinates (latitude "
        "first), or from, to and cost",
    )
    group.add_argument(
        "--constraints",
        metavar="FILE",
        nargs="?",
        const=True,
        help="keep to the columns earliest, latest, service and after, of the table or of FILE",
    )
    group.add_argument(
        "--speed", metavar="V", type=float, help="turn distances into minutes, at V (km) an hour"
    )
    group.add_argument(
        "--problem",
        metavar="NAME",
        default="tsp",
        help="the type of problem: tsp (the default), tsptw or p-median",
    )


def load_problem(path: str, arguments: argparse.Namespace) -> Any:
    """Read the problem in `path` as the options of `add_problem_options` ask."""
    options = {
        "start": arguments.start,
        "end": arguments.end,
        "closed": False if arguments.open else None,
        "metric": arguments.metric,
        "table": arguments.table,
        "columns": arguments.columns,
        "constraints": arguments.constraints,
        "speed": arguments.speed,
    }
    return load(path, problem=arguments.problem, **options)


def parse_settings(pairs: Iterable[str]) -> dict[str, str]:
    """Return the parameters given as KEY=VALUE."""
    settings = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, not {pair!r}")
        settings[key.strip()] = value.strip()
    return settings
