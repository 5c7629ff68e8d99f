"""What the five reproductions share."""

import csv
import dataclasses
import functools
import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import metaheur as mh
from benchmarks.common import optima, rounded, show, tsplib, verdict
from metaheur.experiments import Comparison
from metaheur.files import figures

GAP_HEADER = ("paper %", "ours %", "standard error", "holds")
Row = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Lab:
    quick: bool
    workers: int
    runs: Path | None
    plots: Path
    slow_runs: int

    def compare(self, instances: Any, methods: Any, runs: int, **options: Any) -> Comparison:
        """Run an experiment. Instances given as a list are TSPLIB names."""
        if isinstance(instances, list):
            instances, options["optima"] = {name: tsplib(name) for name in instances}, optima()
        options.setdefault("seeds", min(runs, 2) if self.quick else runs)
        result = mh.compare(instances, methods, output=self.runs, workers=self.workers, **options)
        if result.failures:
            sys.exit(f"A run failed: {result.failures[0]}")
        return result

    def measure(self, trial: Callable[..., Row], cases: Sequence[Row]) -> list[Row]:
        """Return a row for each case: the case, what `trial(**case)` returns, and `cpu` seconds.

        This is for measures that an experiment does not keep. The rows kept in `runs` are used
        again as they are, so delete them after a change to a method.
        """
        name = f"{trial.__module__}.{trial.__name__}.jsonl"
        path = self.runs and self.runs / name
        lines = path.read_text().splitlines() if path and path.exists() else []
        known = {json.dumps(case): row for case, row in map(json.loads, lines)}
        missing = [case for case in cases if json.dumps(case) not in known]
        for case, row in zip(missing, self._map(trial, missing), strict=True):
            known[json.dumps(case)] = row
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("a") as file:
                    print(json.dumps([case, row]), file=file)
        return [case | known[json.dumps(case)] for case in cases]

    def _map(self, trial: Callable[..., Row], cases: Sequence[Row]) -> Iterator[Row]:
        timed = functools.partial(_with_cpu_time, trial)
        if self.workers == 1:
            yield from map(timed, cases)
        else:
            with ProcessPoolExecutor(self.workers) as pool:
                yield from pool.map(timed, cases)

    def write(self, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        """Write a table as a CSV file beside the plots, and print it too."""
        show(name, header, rows)
        self.plots.mkdir(parents=True, exist_ok=True)
        with (self.plots / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows([header, *rows])

    def save(self, figure: Any, name: str) -> None:
        self.plots.mkdir(parents=True, exist_ok=True)
        figures.save(figure, self.plots / name)
        print(f"Plots: {self.plots / name}\n", flush=True)


def _with_cpu_time(trial: Callable[..., Row], case: Row) -> Row:
    start = time.process_time()
    return trial(**case) | {"cpu": time.process_time() - start}


def gap_cells(paper: float, ours: float, error: float | None, digits: int = 3) -> list[Any]:
    """A figure holds if our mean gap is at most the paper's plus two standard errors."""
    holds = ours <= paper + 2 * (error or 0) + 1e-9
    return [paper, rounded(ours, digits), rounded(error, digits), verdict(holds)]
