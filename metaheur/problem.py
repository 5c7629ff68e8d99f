"""What the search loops know of a problem and of its solutions. `View` shows them."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, ClassVar, Protocol, Self

from metaheur.errors import UnsupportedError


class Snapshot(Protocol):
    """A remembered state of a solution. A plain copy of the solution will do."""

    @property
    def cost(self) -> float:
        """The cost in that state."""

    def copy(self) -> Any:
        """Return a new solution in that state."""


class Solution(Protocol):
    """A mutable solution that keeps its cost current and can undo changes.

    One that can break a constraint also has a `violation`: 0 if it is feasible, and otherwise how
    far off it is. Its `cost` must then rank it after every feasible solution.
    """

    @property
    def cost(self) -> float:
        """The value to minimise."""

    def copy(self) -> Self:
        """Return an independent solution in the same state, committed."""

    def commit(self) -> None:
        """Make the present state the one that `rollback` returns to."""

    def rollback(self) -> None:
        """Undo every change since the last `commit`."""

    def snapshot(self) -> Snapshot:
        """Remember the present state, as cheaply as possible."""

    def restore(self, state: Any) -> None:
        """Take on the state of a snapshot, or of another solution."""


def violation_of(solution: Any) -> float:
    """Return how far a solution is from feasible. One that does not say is feasible."""
    violation = getattr(solution, "violation", 0)
    return 0 if callable(violation) else violation


class Reduction(Protocol):
    """A smaller problem that stands for a larger one, such as a route's places for its stops."""

    @property
    def problem(self) -> Any:
        """The smaller problem."""

    @property
    def share(self) -> float:
        """The share of a run's limits that it gets: 1 if it has the larger one's optimum."""

    def expand(self, solution: Any) -> Any:
        """Return the solution of the larger problem that one of the smaller stands for."""

    def contract(self, solution: Any) -> Any:
        """Return a solution of the smaller problem that is like one of the larger."""


class Problem(ABC):
    """What is searched. It converts between the user's values and solutions.

    A solution's `cost` is always minimised. If `maximize` is set, it is minus the user's value,
    and the driver turns targets, histories and results back into the user's sense.
    """

    name: str = ""
    #: The type of problem, as `--problem` and readers name it.
    type_name: ClassVar[str] = "custom"
    #: What messages call a solution.
    solution_name: ClassVar[str] = "solution"

    #: Whether a higher value of `evaluate` is better.
    maximize: bool = False
    #: Whether `evaluate` may give different costs for the same values.
    noisy: bool = False
    #: Whether its solutions count each of their evaluations on the search's clock.
    counts_evaluations: ClassVar[bool] = False
    #: The `problem_needs` of components that it does not meet, each with the reason.
    unmet_needs: ClassVar[Mapping[str, str]] = {}

    @property
    @abstractmethod
    def size(self) -> int:
        """How many parts a solution has. Default budgets and thresholds scale with it."""

    @property
    def defaults(self) -> Mapping[str, Any]:
        """For each kind of component, the one to use where a method has no fitting choice."""
        return {}

    @abstractmethod
    def solution(self, values: Any) -> Solution:
        """Return a solution made from the user's values, after checking them."""

    @abstractmethod
    def decode(self, solution: Any) -> Any:
        """Return the user's values for a solution: the inverse of `solution`."""

    @abstractmethod
    def evaluate(self, values: Any) -> float:
        """Compute the cost of the user's values from scratch.

        Raises InfeasibleError if they break a constraint.
        """

    def is_own_solution(self, solution: Any) -> bool:
        """Tell at a glance whether a solution is of this problem. Any other is evaluated anew."""
        return getattr(solution, "problem", self) is self

    def objection_to(self, component: Any) -> str | None:
        """Say why a component that accepts this problem must still not be used on it, or None.

        A subclass with further constraints uses this to refuse those made for its base class.
        """
        return None

    def to_user_cost(self, cost: float) -> float:
        """Turn a solution's cost into the user's sense, or the other way round."""
        return 0 - cost if self.maximize else cost

    def cost_unit(self, best_cost: float, measured: float) -> float:
        """Return the unit of temperatures and thresholds. `measured` is five typical worsenings."""
        return measured

    def before_search(self) -> None:  # noqa: B027
        """Do slow work that belongs to no run, such as compiling, before a clock starts."""

    def during_search(self, search: Any, executor: Any) -> AbstractContextManager[object]:
        """Return a context for one run, in which `executor` may evaluate its solutions.

        Raises UnsupportedError if it cannot.
        """
        if executor is not None:
            raise UnsupportedError("an executor cannot evaluate the solutions of this problem")
        return nullcontext()

    def reduced_form(self) -> Reduction | None:
        """Return a smaller problem for `solve` to search first, or None."""
        return None

    def why_infeasible(self) -> str | None:
        """Say why no feasible solution can exist, or None if that is not known."""
        return None

    def doubt_about(self, values: Any) -> str | None:
        """Say why a search that ended at these values may have been misled, or None."""
        return None

    def _keeps_exact_costs(self) -> bool:
        """Tell whether the cost that a solution keeps must be what `evaluate` gives."""
        return self.noisy is not True

    def recompute(self, solution: Any) -> float:
        """Return what a solution's `cost` should be, from scratch. `check=True` calls this."""
        return self.solution(self.decode(solution)).cost

    def lower_bound(self, search: Any, seconds: float) -> float:
        """Return a cost that no solution is below, in about `seconds` at most."""
        raise UnsupportedError(f"there is no lower bound for {type(self).__name__} problems")

    def identity(self) -> Any:
        """Return the data that define the instance. Experiments store a digest of them."""
        return {key: value for key, value in vars(self).items() if key not in ("name", "size")}

    def distance(self, first: Any, second: Any) -> int:
        """Return in how many parts two solutions differ."""
        pairs = zip(self.decode(first), self.decode(second), strict=False)
        return sum(bool(a != b) for a, b in pairs)


def distance_between(problem: Problem, first: Any, second: Any) -> int:
    """Return `problem.distance(first, second)`, also where the user has data under that name."""
    defined = (vars(cls).get("distance") for cls in type(problem).__mro__)
    method = next(each for each in defined if inspect.isfunction(each))
    own = vars(problem).get("distance")
    return int(own(first, second)) if callable(own) else method(problem, first, second)
