"""The `list` command."""

import argparse
import dataclasses
import inspect
import itertools
from typing import Any

from metaheur.cli._printing import say
from metaheur.components import info_of, registry
from metaheur.errors import unknown_name
from metaheur.files import to_json


def add_parser(commands: Any) -> argparse.ArgumentParser:
    """Declare the command."""
    parser: argparse.ArgumentParser = commands.add_parser(
        "list",
        help="show the installed methods and components",
        description="Show the installed methods and components, or one with its parameters.",
    )
    parser.add_argument("name", metavar="NAME", nargs="?", help="show the parameters of this one")
    parser.add_argument("--json", action="store_true", help="print JSON, with all parameters")
    return parser


def run(arguments: argparse.Namespace) -> int:
    """Print the components, grouped by kind."""
    entries = registry.entries()
    chosen = [_describe(each) for each in entries if arguments.name in (None, each.component.name)]
    if not chosen:
        raise unknown_name("component", arguments.name, (each.component.name for each in entries))
    kinds = {kind: list(group) for kind, group in itertools.groupby(chosen, lambda c: c["kind"])}
    if arguments.json:
        say(to_json(kinds, indent=2))
        return 0
    for kind, members in kinds.items():
        say(kind)
        for member in members:
            say(f"  {member['name']:<25} {member['summary']} [{member['plugin']}]")
            for key, about in member["parameters"].items() if arguments.name else ():
                say(f"    {key + '=' + _show(about['default']):<30} {about['help']}".rstrip())
    if not arguments.name:
        say("\nIn brackets is each one's plugin. `metaheur list NAME` shows its parameters.")
    return 0


def _describe(entry: registry.Entry) -> dict[str, Any]:
    component = entry.component
    defaults = component().settings()
    parameters = {}
    for field in dataclasses.fields(component):
        info = info_of(field)
        preferred = [info.kind.coerce(spec).title for spec in info.prefer]
        default = (preferred if info.many else preferred[0]) if preferred else defaults[field.name]
        parameters[field.name] = {"default": default, "help": info.help}
        if info.kind is not None:
            parameters[field.name]["kind"] = info.kind.kind
    return {
        "name": component.name,
        "kind": component.kind,
        "plugin": entry.plugin,
        "summary": (inspect.getdoc(component) or "").partition("\n")[0],
        "parameters": parameters,
    }


def _show(default: Any) -> str:
    if default is None:
        return "(by problem)"
    return ",".join(map(str, default)) if isinstance(default, list) else str(default)
