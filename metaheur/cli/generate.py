"""The `generate` command."""

import argparse
from pathlib import Path
from typing import Any

from metaheur.errors import InputError
from metaheur.files import check_writable, write_atomically
from metaheur.tsp import TSP, generate

# TSPLIB rounds each distance to a whole number, so coordinates are stretched to keep detail.
_TSPLIB_STRETCH = 10_000


def add_parser(commands: Any) -> argparse.ArgumentParser:
    """Declare the command."""
    parser: argparse.ArgumentParser = commands.add_parser(
        "generate",
        help="write a test instance",
        description="Write a test instance. Random points fill a square of side 100.",
    )
    parser.add_argument("kind", choices=["uniform", "clustered", "double-circle", "backhaul"])
    parser.add_argument("n", metavar="N", type=int, help="the number of cities")
    parser.add_argument("--seed", metavar="N", type=int, help="(default: random)")
    parser.add_argument(
        "--radius", type=float, default=0.5, help="of the inner circle, 0 to 1 (default: 0.5)"
    )
    parser.add_argument(
        "--share", type=float, default=0.3, help="of backhaul customers, 0 to 1 (default: 0.3)"
    )
    parser.add_argument(
        "--output",
        metavar="FILE",
        type=Path,
        required=True,
        help=f"a .csv file, or a .tsp file with coordinates times {_TSPLIB_STRETCH:,}",
    )
    return parser


def run(arguments: argparse.Namespace) -> int:
    """Write the instance."""
    formats = {".csv": _as_csv, ".tsp": _as_tsplib}
    suffix = arguments.output.suffix.lower()
    if suffix not in formats:
        raise InputError(f"{arguments.output}: the output must end in .csv or .tsp")
    n, seed = arguments.n, arguments.seed
    if arguments.kind == "double-circle":
        problem = generate.double_circle(n, arguments.radius)
    elif arguments.kind == "backhaul":
        problem = generate.backhaul(n, seed, arguments.share)
    else:
        problem = getattr(generate, arguments.kind)(n, seed)
    check_writable(arguments.output)
    write_atomically(arguments.output, "\n".join(formats[suffix](problem)) + "\n")
    return 0


def _as_csv(problem: TSP) -> list[str]:
    rows = [f"{x!r},{y!r}" for x, y in problem.metric.data.tolist()]
    if problem.constraints.start is None:
        return ["x,y", *rows]
    types = ["linehaul"] * problem.n
    types[problem.constraints.start] = "depot"
    for city in problem.constraints.backhauls:
        types[city] = "backhaul"
    return ["x,y,type", *map(",".join, zip(rows, types, strict=True))]


def _as_tsplib(problem: TSP) -> list[str]:
    if problem.constraints.backhauls:
        raise InputError("TSPLIB has no backhauls: write a .csv file")
    points = (problem.metric.data * _TSPLIB_STRETCH).tolist()
    return [
        f"NAME : {problem.name}",
        "TYPE : TSP",
        f"DIMENSION : {problem.n}",
        "EDGE_WEIGHT_TYPE : EUC_2D",
        "NODE_COORD_SECTION",
        *(f"{city} {x:.3f} {y:.3f}" for city, (x, y) in enumerate(points, 1)),
        "EOF",
    ]
