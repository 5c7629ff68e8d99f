"""What a search returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from metaheur.problem import Problem


class Improvement(NamedTuple):
    """A new best cost, and when it was reached."""

    seconds: float
    iteration: int
    cost: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best solution of a search, and how the search went."""

    #: The cost, recomputed from the input.
    cost: float
    #: For a TSP, the route as 0-based positions in the input.
    solution: Any = field(repr=False)
    #: The same, under the input's own ids or names.
    labels: Sequence[Any] = field(repr=False)
    method: str
    #: Every parameter that the method ran with, defaults included, as plain data.
    parameters: dict[str, Any] = field(repr=False)
    #: The seed that repeats this run; it is drawn at random if none was given.
    seed: int
    iterations: int
    seconds: float
    #: Why it ended: "time", "iterations", "target", "converged" or "interrupted".
    stopped: str
    history: Sequence[Improvement] = field(repr=False)
    problem: Problem = field(repr=False)
    #: No solution costs less than this. It is None unless a bound was asked for.
    lower_bound: float | None = None
    #: A `deap.tools.Logbook` with a row a generation, from population methods.
    logbook: Any = field(default=None, repr=False)
