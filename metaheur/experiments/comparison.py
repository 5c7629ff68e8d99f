"""The outcome of an experiment, and its report."""

import os
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from metaheur.errors import InputError, MetaheurWarning
from metaheur.experiments import plots, statistics
from metaheur.experiments.statistics import PairTest, Summary
from metaheur.experiments.store import Run
from metaheur.experiments.tables import table
from metaheur.files import figures, write_atomically

_SUMMARY_HEADER = (
    *("instance", "method", "runs", "failed", "best", "mean", "deviation"),
    *("gap %", "gap error", "hits", "time to target", "seconds"),
)
_TEST_HEADER = ("first", "second", "pairs", "wins", "losses", "p", "p (Holm)")
_SUFFIXES = {"csv": "csv", "markdown": "md", "latex": "tex"}


class Comparison:
    """Runs, with their summaries, tests, tables and plots. Printing it gives the report."""

    def __init__(
        self,
        runs: Sequence[Run],
        optima: Mapping[str, float] | None = None,
        target_gap: float = 0.0,
    ) -> None:
        self.runs = list(runs)
        self.optima = dict(optima or {})
        self.target_gap = target_gap

    @property
    def failures(self) -> list[Run]:
        """The runs that ended in an error."""
        return [run for run in self.runs if run.error is not None]

    @cached_property
    def groups(self) -> dict[tuple[str, str], list[Run]]:
        """The runs by (instance, method)."""
        groups: dict[tuple[str, str], list[Run]] = {}
        for run in self.runs:
            groups.setdefault((run.instance, run.method), []).append(run)
        return groups

    @cached_property
    def summary(self) -> list[Summary]:
        """A row for each instance and method. `pandas.DataFrame` takes it as it is."""
        return [
            statistics.summarise(runs, self.optima.get(instance), self.target_gap)
            for (instance, _), runs in self.groups.items()
        ]

    @cached_property
    def tests(self) -> list[PairTest]:
        """A paired Wilcoxon test for every two methods, over all instances and seeds."""
        return statistics.pair_tests(self.runs)

    def table(self, style: str = "text") -> str:
        """Return the summary as "text", "csv", "markdown" or "latex"."""
        return table(_SUMMARY_HEADER, self.summary, style)

    def test_table(self, style: str = "text") -> str:
        """Return the tests in one of the same styles."""
        return table(_TEST_HEADER, self.tests, style)

    def plot_convergence(self) -> Any:
        """Return a matplotlib figure of each method's mean cost against time."""
        return plots.convergence(self.groups, self.optima)

    def plot_time_to_target(self) -> Any:
        """Return a figure of the share of runs that have reached the target, against time.

        Without an optimum, the target is measured from the best cost that any run found.
        """
        return plots.time_to_target(self.groups, self.optima, self.target_gap)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the summary and the tests in every style, and the plots, into a folder."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for style, suffix in _SUFFIXES.items():
            write_atomically(Path(folder, f"summary.{suffix}"), self.table(style))
            write_atomically(Path(folder, f"tests.{suffix}"), self.test_table(style))
        try:
            figures.require()
        except InputError as error:
            warnings.warn(str(error), MetaheurWarning, stacklevel=2)
            return
        figures.save(self.plot_convergence(), Path(folder, "convergence.png"))
        figures.save(self.plot_time_to_target(), Path(folder, "time-to-target.png"))

    def __str__(self) -> str:
        return "\n".join([self.table(), self.test_table()] if self.tests else [self.table()])[:-1]
