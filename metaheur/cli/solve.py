"""The `solve` command."""

import argparse
import json
import sys
from typing import Any

from metaheur.cli.options import add_problem_options, load_problem, parse_settings
from metaheur.cli.progress import ProgressLine
from metaheur.loading import load_solution
from metaheur.result import Result
from metaheur.solving import fit_method, solve

_EXAMPLES = """examples:
  metaheur solve cities.tsp --time 10
  metaheur solve points.csv --method ils --set local_search=or-opt --iterations 5000 --seed 1
  metaheur solve cities.tsp --method ils --set local_search.depth=10 --json"""
_SHOWN_STOPS = 60


def add_parser(commands: Any) -> argparse.ArgumentParser:
    """Declare the command."""
    parser: argparse.ArgumentParser = commands.add_parser(
        "solve",
        help="find a short route",
        description="Find a short route through the cities in FILE.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", metavar="FILE", help="a TSPLIB file or a table")
    method = parser.add_argument_group("method")
    method.add_argument(
        "--method", metavar="NAME", default="auto", help="see `metaheur list` (default: auto)"
    )
    method.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="set a parameter of the method; may be repeated",
    )
    method.add_argument("--seed", metavar="N", type=int, help="(default: random, and printed)")
    method.add_argument(
        "--workers", metavar="N", type=int, default=1, help="threads to use (default: 1)"
    )
    method.add_argument("--initial", metavar="TOUR", help="start from the tour in this file")
    limits = parser.add_argument_group(
        "limits", "The first one reached stops the run. With none, the method stops by itself."
    )
    limits.add_argument("--time", metavar="SECONDS", type=float, help="time after reading FILE")
    limits.add_argument("--iterations", metavar="N", type=int, help="the method's own steps")
    limits.add_argument("--target", metavar="COST", type=float, help="a cost that is good enough")
    add_problem_options(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print the result as one JSON object")
    return parser


def run(arguments: argparse.Namespace) -> int:
    """Solve, and print the result."""
    problem = load_problem(arguments.file, arguments)
    initial = arguments.initial and load_solution(arguments.initial, problem, arguments.problem)
    try:
        result = solve(
            problem,
            fit_method(arguments.method, problem, parse_settings(arguments.set)),
            time_limit=arguments.time,
            iterations=arguments.iterations,
            target=arguments.target,
            seed=arguments.seed,
            workers=arguments.workers,
            initial=initial,
            listeners=[ProgressLine(sys.stderr)] if sys.stderr.isatty() else [],
        )
    except KeyboardInterrupt as interrupt:
        if getattr(interrupt, "result", None) is None:
            raise
        result = interrupt.result  # type: ignore[attr-defined]
    print(json.dumps(_as_json(result)) if arguments.json else _as_text(result))
    return 0


def _as_json(result: Result) -> dict[str, Any]:
    keys = ("method", "parameters", "seed", "iterations", "seconds", "stopped")
    return {
        "cost": result.cost,
        "solution": result.solution,
        "labels": [str(label) for label in result.labels],
        **{key: getattr(result, key) for key in keys},
    }


def _as_text(result: Result) -> str:
    route = ", ".join(map(str, result.labels[:_SHOWN_STOPS]))
    if len(result.labels) > _SHOWN_STOPS:
        route += f", ... ({len(result.labels):,} in all; --json prints every one)"
    return (
        f"cost     {result.cost}\n"
        f"route    {route}\n"
        f"method   {result.method}, seed {result.seed}\n"
        f"stopped  {result.stopped}, after {result.iterations:,} iterations "
        f"and {result.seconds:.2f} s"
    )
