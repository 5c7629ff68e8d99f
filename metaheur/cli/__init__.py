"""The `metaheur` command. Each subcommand is a module with `add_parser` and `run`."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from metaheur.cli import compare, evaluate, generate, listing, solve
from metaheur.errors import InfeasibleError, InputError, MetaheurError

_COMMANDS = (solve, evaluate, generate, compare, listing)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for bad input, and 1 if there is no feasible route."""
    parser = argparse.ArgumentParser(
        prog="metaheur", description="Find short routes, and compare the methods that find them."
    )
    parser.add_argument("--version", action="version", version=f"metaheur {version('metaheur')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.add_parser(commands).set_defaults(run=command.run)
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may lack a name's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            return int(arguments.run(arguments))
        except (MetaheurError, OSError) as error:
            print(f"metaheur: {error}", file=sys.stderr)
            infeasible = isinstance(error, InfeasibleError) and not isinstance(error, InputError)
            return 1 if infeasible else 2
        except MemoryError:
            print("metaheur: there is not enough memory for this input", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print("metaheur: interrupted", file=sys.stderr)
            return 130


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    print(f"metaheur: warning: {message}", file=sys.stderr)
