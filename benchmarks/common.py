"""The public instances, and how results are printed."""

import argparse
import functools
import os
import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import metaheur as mh
from metaheur.experiments import read_optima
from metaheur.experiments.tables import table

TEN = (
    *("att532", "rat783", "pr1002", "pcb1173", "rl1323"),
    *("fl1577", "d2103", "pr2392", "fl3795", "fnl4461"),
)


def data() -> Path:
    if not os.environ.get("METAHEUR_DATA"):
        sys.exit("Set METAHEUR_DATA to a folder that holds tsplib/ and pmed/.")
    return Path(os.environ["METAHEUR_DATA"])


def path_of(name: str) -> Path:
    symmetric = data() / "tsplib" / f"{name}.tsp"
    return symmetric if symmetric.exists() else symmetric.with_suffix(".atsp")


@functools.cache
def tsplib(name: str) -> mh.TSP:
    return mh.load(path_of(name))


@functools.cache
def optima() -> dict[str, float]:
    return read_optima(data() / "tsplib" / "optima.csv")


def gap(name: str, cost: float) -> float:
    return 100 * (cost / optima()[name] - 1)


def standard_error(values: Sequence[float]) -> float:
    return statistics.stdev(values) / len(values) ** 0.5


def show(title: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    print(f"### {title}\n\n{table(header, rows, 'markdown')}", flush=True)


def verdict(holds: bool) -> str:
    return "yes" if holds else "no"


def rounded(value: float | None, digits: int = 3) -> float | None:
    return None if value is None else round(value, digits)


def run_parts(description: str, *parts: Callable[[], list[list[Any]]]) -> None:
    """Run the parts that the command line names, or all. Each returns rows of the table."""
    by_name = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--parts", nargs="+", choices=by_name, default=list(by_name))
    for name in parser.parse_args().parts:
        show(name, ("measure", "target", "measured"), by_name[name]())
