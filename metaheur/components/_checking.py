"""The checks of `check=True`: each wraps a bound component, and names it if it does wrong."""

import math
import numbers
from collections.abc import Callable
from typing import Any

from metaheur.components._returns import in_place
from metaheur.errors import PluginError
from metaheur.problem import Problem, distance_between


def verify(problem: Problem, solution: Any, culprit: str) -> None:
    """Raise PluginError, naming `culprit`, unless the solution is valid and its cost is right."""
    try:
        claimed, actual = solution.cost, problem.recompute(solution)
    except (ValueError, TypeError, AttributeError, LookupError) as error:
        raise PluginError(f"{culprit} left an invalid solution: {error}") from error
    if not _same(claimed, actual):
        raise PluginError(f"{culprit} left a solution that claims {claimed} and costs {actual}")


def guarded(kind: str, title: str, call: Any, problem: Problem) -> Any:
    """Return `call` with the checks of its kind. Kinds that handle no solutions have none."""
    guard = _GUARDS.get(kind)
    return guard(call, problem, f"the {kind.replace('_', ' ')} {title!r}") if guard else call


def _same(first: float, second: float) -> bool:
    if isinstance(first, int) and isinstance(second, int):
        return first == second
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)


def _constructor(construct: Any, problem: Problem, culprit: str) -> Callable[[], Any]:
    def checked() -> Any:
        solution = construct()
        verify(problem, solution, culprit)
        return solution

    return checked


def _perturbation(change: Any, problem: Problem, culprit: str) -> Callable[..., Any]:
    change = in_place(change, problem, culprit, strict=True)

    def checked(solution: Any, *more: Any) -> Any:
        verify(problem, solution, f"the code that ran before {culprit}")
        returned = change(solution, *more)
        verify(problem, solution, culprit)
        return returned

    return checked


def _local_search(improve: Any, problem: Problem, culprit: str) -> Callable[[Any], Any]:
    change = _perturbation(improve, problem, culprit)

    def checked(solution: Any) -> Any:
        before = solution.cost
        returned = change(solution)
        if solution.cost > before and not _same(solution.cost, before):
            raise PluginError(f"{culprit} raised the cost from {before} to {solution.cost}")
        return returned

    return checked


def _crossover(cross: Any, problem: Problem, culprit: str) -> Callable[[Any, Any], Any]:
    def checked(first: Any, second: Any) -> Any:
        parents = [(parent, parent.copy()) for parent in (first, second)]
        child = cross(first, second)
        if any(
            child is parent or distance_between(problem, parent, was) for parent, was in parents
        ):
            raise PluginError(f"{culprit} must return a new solution and leave its parents alone")
        verify(problem, child, culprit)
        return child

    return checked


def _destroy(destroy: Any, problem: Problem, culprit: str) -> Callable[[Any], Any]:
    def checked(solution: Any) -> Any:
        before = solution.copy()
        parts = destroy(solution)
        if distance_between(problem, solution, before):
            raise PluginError(f"{culprit} changed the solution; it must only choose the parts")
        listed = list(parts) if hasattr(parts, "__len__") else [None]
        valid = {
            p for p in listed if isinstance(p, numbers.Integral) and 0 <= int(p) < problem.size
        }
        if len(valid) < len(listed):
            raise PluginError(
                f"{culprit} must return different parts from 0 to {problem.size - 1}: {parts!r:.60}"
            )
        return parts

    return checked


_GUARDS: dict[str, Callable[[Any, Problem, str], Any]] = {
    "constructor": _constructor,
    "perturbation": _perturbation,
    "local_search": _local_search,
    "crossover": _crossover,
    "destroy": _destroy,
    "repair": _perturbation,
}
