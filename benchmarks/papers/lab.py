"""What the five reproductions share."""

import dataclasses
import sys
from pathlib import Path
from typing import Any

import metaheur as mh
from benchmarks.common import optima, rounded, tsplib, verdict
from metaheur.experiments import Comparison, Summary
from metaheur.files import figures

GAP_HEADER = ("paper %", "ours %", "standard error", "seconds", "holds")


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

    def save(self, figure: Any, name: str) -> None:
        self.plots.mkdir(parents=True, exist_ok=True)
        figures.save(figure, self.plots / name)
        print(f"Plots: {self.plots / name}\n", flush=True)


def gap_cells(paper: float, ours: Summary) -> list[Any]:
    """A figure holds if our mean gap is at most the paper's plus two standard errors."""
    holds = ours.gap <= paper + 2 * (ours.gap_error or 0) + 1e-9
    measured = rounded(ours.gap), rounded(ours.gap_error), rounded(ours.seconds, 2)
    return [paper, *measured, verdict(holds)]
