"""The solutions that a run starts from: `solve`'s argument `initial`."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from metaheur.errors import InputError
from metaheur.files import load_solution
from metaheur.problem import Problem
from metaheur.search._result import Result


def initial_solutions(problem: Problem, initial: Any) -> list[Any]:
    """Return the solutions that `initial` stands for: one, or one for each of its items.

    The values of one solution may themselves be lists or text, so where `initial` can be read
    both ways, the likelier is tried first.
    """
    if not _has_only(initial, Result | os.PathLike | Sequence | np.ndarray):
        return [_one(problem, initial)]
    likelier, other = _several, _alone
    if _has_only(initial, tuple | str) and len(initial) == problem.size:
        likelier, other = other, likelier
    try:
        return likelier(problem, initial)
    except Exception as error:
        try:
            return other(problem, initial)
        except Exception:
            raise error from None


def _has_only(initial: Any, kinds: Any) -> bool:
    listed = isinstance(initial, list | tuple) or getattr(initial, "ndim", 0) > 1
    return listed and len(initial) > 0 and all(isinstance(each, kinds) for each in initial)


def _several(problem: Problem, initial: Any) -> list[Any]:
    solutions = []
    for index, each in enumerate(initial):
        try:
            solutions.append(_one(problem, each))
        except InputError as error:
            raise InputError(f"initial[{index}]: {error}") from None
    return solutions


def _alone(problem: Problem, initial: Any) -> list[Any]:
    return [problem.solution(initial)]


def _one(problem: Problem, initial: Any) -> Any:
    if isinstance(initial, str | os.PathLike):
        initial = load_solution(initial, problem)
    return problem.solution(initial.solution if isinstance(initial, Result) else initial)
