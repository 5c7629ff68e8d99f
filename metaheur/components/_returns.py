"""Watch what an operator in Python returns. It is cheap, and so it is not left to `check=True`."""

import functools
import types
from collections.abc import Callable, Mapping, Sized
from typing import Any

from metaheur.components._base import Component
from metaheur.errors import PluginError
from metaheur.problem import Problem, distance_between

_IN_PYTHON = (types.FunctionType, types.MethodType, functools.partial, Component)


def watched(kind: str, title: str, call: Any, problem: Problem) -> Any:
    """Return `call`, made to raise if it returns what it should change, or fails to return it."""
    if kind not in _WATCHES or not isinstance(call, _IN_PYTHON):
        return call
    return _WATCHES[kind](call, problem, f"the {kind.replace('_', ' ')} {title!r}")


def in_place(
    change: Any, problem: Problem, culprit: str, strict: bool = False
) -> Callable[..., Any]:
    """Return `change`, made to raise if it returns its result and leaves its argument alone.

    If `strict`, it may not return another solution at all, even an equal one.
    """

    def watching(solution: Any, *more: Any) -> Any:
        before = solution.cost
        returned = change(solution, *more)
        if returned is None or returned is solution:
            return returned
        another = strict and isinstance(returned, type(solution))
        if another or (solution.cost == before and _lost(returned, solution, problem)):
            raise PluginError(
                f"{culprit} returned a new solution; it must change the one given, "
                "as with solution.restore(problem.solution(values))"
            )
        return returned

    return watching


def _lost(returned: Any, solution: Any, problem: Problem) -> bool:
    """Return whether `returned` stands for another solution, and is not merely a report."""
    if isinstance(returned, tuple) and len(returned) == 1:
        (returned,) = returned
    if isinstance(returned, type(solution)):
        return returned is not solution and distance_between(problem, returned, solution) > 0
    if not isinstance(returned, Sized) or isinstance(returned, str):
        return False
    try:
        if isinstance(returned, Mapping):
            values = problem.decode(solution)
            return any(values[position] != value for position, value in returned.items())
        return distance_between(problem, problem.solution(returned), solution) > 0
    except (ValueError, TypeError, LookupError):
        return False


def _making(make: Any, problem: Problem, culprit: str) -> Callable[..., Any]:
    def watching(*parents: Any) -> Any:
        made = make(*parents)
        if not hasattr(made, "cost"):
            raise PluginError(
                f"{culprit} returned an invalid solution, of type {type(made).__name__}; "
                "it must return a new solution, such as problem.solution(values)"
            )
        return made

    return watching


def _replacing(replace: Any, problem: Problem, culprit: str) -> Callable[[Any, Any], Any]:
    def watching(population: Any, child: Any) -> Any:
        returned = replace(population, child)
        listed = isinstance(returned, list) and any(each is child for each in returned)
        if listed and len(returned) >= len(population) and all(m is not child for m in population):
            raise PluginError(f"{culprit} returned a new population; it must change the one given")
        return returned

    return watching


_WATCHES: dict[str, Callable[[Any, Problem, str], Any]] = {
    "constructor": _making,
    "crossover": _making,
    "perturbation": in_place,
    "local_search": in_place,
    "repair": in_place,
    "replacement": _replacing,
}
