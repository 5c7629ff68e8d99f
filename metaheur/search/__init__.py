"""One run of a method on a problem: the driver, `solve`, the result, and threads within a run."""

from metaheur.search._driver import Search, goal_for
from metaheur.search._result import Improvement, Result
from metaheur.search._solving import fit_method, solve

__all__ = ["Improvement", "Result", "Search", "fit_method", "goal_for", "solve"]
