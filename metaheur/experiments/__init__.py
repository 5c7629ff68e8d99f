"""Experiments: methods by instances by seeds, stored as they finish, and reported."""

from metaheur.experiments.comparison import Comparison
from metaheur.experiments.plan import read_optima
from metaheur.experiments.running import compare
from metaheur.experiments.statistics import PairTest, Summary
from metaheur.experiments.store import Run, read_runs

__all__ = ["Comparison", "PairTest", "Run", "Summary", "compare", "read_optima", "read_runs"]
