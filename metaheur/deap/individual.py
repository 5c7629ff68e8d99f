"""Individuals that are lists to DEAP's operators and solutions to ours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, MutableSequence
from typing import Any

from deap import base

from metaheur.problem import Problem


class Fitness(base.Fitness):  # type: ignore[misc]
    """One cost, to be minimised."""

    weights = (-1.0,)
    wvalues: tuple[float, ...] = ()

    # As in DEAP, but without its loop over objectives, which shows in a simple GA's time.
    @property
    def values(self) -> tuple[float, ...]:
        return (-self.wvalues[0],) if self.wvalues else ()

    @values.setter
    def values(self, values: tuple[float]) -> None:
        (cost,) = values
        self.wvalues = (-cost,)

    @values.deleter
    def values(self) -> None:
        self.wvalues = ()


class Individual(MutableSequence[Any]):
    """A solution with a `fitness`, which reads and writes as the list of its values.

    The list is made only when someone asks for it, and the solution catches up with edits
    only when an operator needs it. A pickle holds the values and the fitness, not the problem.
    """

    def __init__(self, values: Iterable[Any] = ()) -> None:
        self.fitness = Fitness()
        self._values: list[Any] | None = list(values)
        self._edited = True
        self._problem: Any = None
        self._solution: Any = None

    @classmethod
    def of(cls, problem: Problem, solution: Any) -> Individual:
        """Return an individual that holds `solution`, with its fitness set."""
        individual = cls()
        individual.hold(problem, solution)
        individual.fitness.values = (solution.cost,)
        return individual

    def hold(self, problem: Problem, solution: Any) -> None:
        """Take `solution` as the new state. Call this after changing it in place, too."""
        self._problem, self._solution, self._values, self._edited = problem, solution, None, False

    def solution(self, problem: Problem) -> Any:
        """Return the solution itself, not a copy, with any edits to the list applied."""
        if self._problem is not problem:
            self._solution, self._problem = problem.solution(self._list()), problem
        elif self._edited:
            # Restoring, unlike replacing, lets the next descent start from the edits alone.
            self._solution.restore(problem.solution(self._values))
        self._edited = False
        return self._solution

    def _list(self) -> list[Any]:
        if self._values is None:
            self._values = list(self._problem.decode(self._solution))
        return self._values

    def _edit(self) -> list[Any]:
        values = self._list()
        self._edited = True
        return values

    def __len__(self) -> int:
        return len(self._list())

    def __iter__(self) -> Iterator[Any]:
        return iter(self._list())

    def __getitem__(self, index: Any) -> Any:
        return self._list()[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        self._edit()[index] = value

    def __delitem__(self, index: Any) -> None:
        del self._edit()[index]

    def insert(self, index: int, value: Any) -> None:
        self._edit().insert(index, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Individual | list) and self._list() == list(other)

    def __repr__(self) -> str:
        return f"Individual({self._list()})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._list(),), {"fitness": self.fitness}

    def clone(self) -> Individual:
        """Return an independent individual in the same state, faster than `deepcopy` would."""
        twin = type(self)()
        twin.fitness.wvalues = self.fitness.wvalues
        twin._problem, twin._edited = self._problem, self._edited
        twin._solution = None if self._solution is None else self._solution.copy()
        twin._values = None if self._values is None else list(self._values)
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Individual:
        return self.clone()
