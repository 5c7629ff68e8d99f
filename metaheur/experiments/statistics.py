"""Summaries of runs, and tests between methods."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from metaheur.experiments.store import Run
from metaheur.search import goal_for

# Costs that agree this closely are one cost, summed in another order.
_SLACK = 1e-12


class Summary(NamedTuple):
    """One method on one instance. What cannot be computed is None; failed runs count apart."""

    instance: str
    method: str
    runs: int
    failed: int
    best: float | None = None
    mean: float | None = None
    #: The sample standard deviation of the cost.
    deviation: float | None = None
    #: The mean's excess over the optimum, in percent, and its standard error.
    gap: float | None = None
    gap_error: float | None = None
    #: How many runs reached the target, and the mean seconds that those took to reach it.
    hits: int | None = None
    time_to_target: float | None = None
    seconds: float | None = None


class PairTest(NamedTuple):
    """A two-sided Wilcoxon signed-rank test between two methods, paired by instance and seed."""

    first: str
    second: str
    pairs: int
    #: In how many pairs the first was cheaper, and in how many dearer.
    wins: int
    losses: int
    p_value: float
    #: The same after Holm's correction for all the tests of the comparison.
    p_holm: float


def target_for(optimum: float, gap: float) -> float:
    """Return the cost that is `gap` percent above `optimum`."""
    return optimum + abs(optimum) * gap / 100


def seconds_to(run: Run, target: float) -> float | None:
    """Return when the run reached `target`, or None if it did not."""
    goal = goal_for(target)
    if run.cost is None or run.cost > goal:
        return None
    return float(next((at for at, _, cost in run.history if cost <= goal), run.seconds))


def summarise(runs: Sequence[Run], optimum: float | None, target_gap: float) -> Summary:
    """Summarise the runs of one method on one instance."""
    good = [run for run in runs if run.cost is not None]
    costs = [run.cost for run in runs if run.cost is not None]
    summary = Summary(runs[0].instance, runs[0].method, len(good), len(runs) - len(good))
    if not good:
        return summary
    mean = math.fsum(costs) / len(costs)
    deviation = float(np.std(costs, ddof=1)) if len(costs) > 1 else None
    seconds = math.fsum(run.seconds for run in good) / len(good)
    summary = summary._replace(best=min(costs), mean=mean, deviation=deviation, seconds=seconds)
    if optimum is None:
        return summary
    reached = (seconds_to(run, target_for(optimum, target_gap)) for run in good)
    times = [at for at in reached if at is not None]
    summary = summary._replace(
        hits=len(times), time_to_target=sum(times) / len(times) if times else None
    )
    if optimum == 0:
        return summary
    percent = 100 / abs(optimum)
    error = None if deviation is None else percent * deviation / math.sqrt(len(costs))
    return summary._replace(gap=percent * (mean - optimum), gap_error=error)


def pair_tests(runs: Sequence[Run]) -> list[PairTest]:
    """Test every two methods. Differences are relative, so that instances weigh alike."""
    costs: dict[str, dict[tuple[str, int], float]] = {run.method: {} for run in runs}
    least: dict[str, float] = {}
    for run in runs:
        if run.cost is not None:
            costs[run.method][run.instance, run.seed] = run.cost
            least[run.instance] = min(run.cost, least.get(run.instance, math.inf))
    tests = []
    for first, second in itertools.combinations(costs, 2):
        differences = np.array([
            (cost - costs[second][pair]) / (abs(least[pair[0]]) or 1)
            for pair, cost in costs[first].items()
            if pair in costs[second]
        ])  # fmt: skip
        unequal = differences[np.abs(differences) > _SLACK]
        wins, p_value = int((unequal < 0).sum()), _wilcoxon(unequal)
        tests.append(
            PairTest(first, second, len(differences), wins, len(unequal) - wins, p_value, 1.0)
        )
    corrected = holm([test.p_value for test in tests])
    return [test._replace(p_holm=p) for test, p in zip(tests, corrected, strict=True)]


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values after Holm's step-down correction."""
    corrected, floor = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[index]))
        corrected[index] = floor
    return corrected


def _wilcoxon(differences: np.ndarray) -> float:
    if len(differences) < 2:
        return 1.0
    from scipy.stats import wilcoxon  # Slow to import, so not at start-up.

    return float(wilcoxon(differences).pvalue)
