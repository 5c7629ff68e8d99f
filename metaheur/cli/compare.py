"""The `compare` command."""

import argparse
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from metaheur.cli._methods import METHOD_HELP, parse_method
from metaheur.cli._printing import complain, say
from metaheur.cli.options import add_problem_options, load_problem
from metaheur.errors import InputError, unknown_name
from metaheur.experiments import compare
from metaheur.experiments.plan import distinct
from metaheur.files import instance_name

_EXAMPLES = """examples:
  metaheur compare a.tsp b.tsp --method ils gils --seeds 10 --time 1 --output results
  metaheur compare a.tsp --method ils:local_search=or-opt mine.py:hybrid --seeds 5 --output results
  metaheur compare experiment.toml --workers 8"""
# What a TOML file may set. The command line overrides it.
_SETTINGS = (
    *("seeds", "time_limit", "iterations", "evaluations", "output", "optima"),
    *("target_gap", "stop_at_target", "workers", "scheduler", "rerun"),
)


def add_parser(commands: Any) -> argparse.ArgumentParser:
    """Declare the command."""
    parser: argparse.ArgumentParser = commands.add_parser(
        "compare",
        help="run methods over instances and seeds, and report",
        description="Run each method on each FILE with each seed. Runs are stored as they end, "
        "and the same command then does only what is missing. The status is 1 if a run failed.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="instances, or one .toml file of an experiment")
    add("--method", metavar="NAME", nargs="+", action="extend", help=METHOD_HELP)
    add("--seeds", metavar="N", type=int, help="run seeds 1 to N (default: 10)")
    add("--output", metavar="DIR", help="the folder for the runs and the report")
    add("--time", metavar="SECONDS", type=float, dest="time_limit", help="for each run")
    add("--iterations", metavar="N", type=int, help="for each run")
    add("--evaluations", metavar="N", type=int, help="for each run, where methods count them")
    add("--rerun", action="store_true", default=None, help="do stored runs again, and replace them")
    add("--optima", metavar="FILE", help="a CSV file with the columns name and optimum")
    add("--target-gap", metavar="PERCENT", type=float, help="what counts as a hit (default: 0)")
    add("--stop-at-target", action="store_true", default=None, help="end a run when it hits")
    add("--workers", metavar="N", type=int, help="local processes (default: 1)")
    add("--scheduler", metavar="URL", help="run on the Dask cluster at this address")
    add_problem_options(parser)
    return parser


def run(arguments: argparse.Namespace) -> int:
    """Run what is missing, then print and save the report."""
    files = [Path(file) for file in arguments.files]
    settings: dict[str, Any] = {"instances": files}
    if any(file.suffix.lower() == ".toml" for file in files):
        if len(files) > 1:
            raise InputError("a .toml file lists the instances, so it must be the only FILE")
        settings = _read_experiment(files[0])
    given = {key: getattr(arguments, key) for key in _SETTINGS}
    settings |= {key: value for key, value in given.items() if value is not None}
    if arguments.method:
        settings["methods"] = {text: parse_method(text) for text in arguments.method}
    for key, option in (("methods", "--method"), ("output", "--output")):
        if not settings.get(key):
            raise InputError(f"an experiment needs {option}")
    paths = settings.pop("instances", [])
    labels = distinct(map(instance_name, paths))
    problems = [load_problem(str(path), arguments) for path in paths]
    comparison = compare(dict(zip(labels, problems, strict=True)), **settings)
    say(comparison)
    comparison.save(settings["output"])
    for line in comparison.failure_report():
        complain(line)
    return 1 if comparison.failures else 0


def _read_experiment(path: Path) -> dict[str, Any]:
    """Return the settings in a TOML file. Its paths count from its own folder."""
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        for key in settings:
            if key not in (known := (*_SETTINGS, "instances", "methods")):
                raise unknown_name("key", key, known)
        for key in {"output", "optima"} & set(settings):
            settings[key] = path.parent / settings[key]
        patterns = settings.get("instances", [])
        patterns = [patterns] if isinstance(patterns, str) else patterns
        settings["instances"] = [file for each in patterns for file in _matches(path.parent, each)]
        methods = settings.get("methods", {})
        if not isinstance(methods, Mapping):
            methods = {text: text for text in ([methods] if isinstance(methods, str) else methods)}
        settings["methods"] = {
            label: _from_table(label, each, path.parent) for label, each in methods.items()
        }
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: {error}") from None
    return settings


def _matches(folder: Path, pattern: str) -> list[Path]:
    path = folder / pattern
    return [path] if path.exists() else sorted(path.parent.glob(path.name)) or [path]


def _from_table(label: str, entry: Any, folder: Path) -> dict[str, Any]:
    settings = {"method": entry} if isinstance(entry, str) else dict(_flattened(entry))
    return parse_method(settings.pop("method", label), folder) | settings


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
