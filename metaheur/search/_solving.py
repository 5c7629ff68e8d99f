"""Run one method on one problem."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from typing import Any

from metaheur.components import Method, Spec, registry
from metaheur.errors import InfeasibleError, UnsupportedError
from metaheur.files import load_solution
from metaheur.files._loading import converted
from metaheur.problem import Problem
from metaheur.search._driver import Search, counts_evaluations
from metaheur.search._result import Result
from metaheur_kernels.clock import OutOfTime

_BOUND_SHARE = 0.25


def solve(
    problem: Problem,
    method: Spec = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    workers: int = 1,
    initial: Any = None,
    listeners: Iterable[object] = (),
    bound: bool = False,
    check: bool = False,
    **parameters: Any,
) -> Result:
    """Search for a good solution to `problem`, and return the best one found.

    `method` is a registered name, a configured method, or a function of a `Search`. Other
    keywords set its parameters, as in `local_search="or-opt"`.

    The first limit reached stops the run. Without `time_limit` or `iterations`, the method
    stops by a rule of its own. The same `seed` and `iterations` give the same result.
    The result is never worse than `initial`: values, a Result or a saved file.
    `listeners` are objects with event hooks.
    `bound` sets `result.lower_bound`, in up to a quarter of the time limit.
    `check` verifies every solution and cost, slowly, and names the component that breaks one.

    An exception that ends the search, KeyboardInterrupt included, carries the result so far
    as its attribute `result`; that is None if there is none yet.
    """
    if not isinstance(problem, Problem):
        problem = converted(problem, {}, "a problem")
    chosen = fit_method(method, problem, parameters)  # It loads the plugins, off the clock.
    if evaluations is not None:
        check_counted(chosen, problem)
    search = Search(
        problem,
        time_limit=time_limit,
        iterations=iterations,
        evaluations=evaluations,
        target=target,
        seed=seed,
        workers=workers,
        listeners=listeners,
        check=check,
    )
    start = None if initial is None else _initial_solution(problem, initial)
    result = None
    try:
        search.emit("metaheur_search_started")
        if start is not None:
            search.report(start)
        if bound:
            _find_bound(search)
        search.run(chosen)
        result = search.result(chosen)
    except BaseException as error:
        if search.has_solution:
            with contextlib.suppress(InfeasibleError):
                result = search.result(chosen, stopped="interrupted")
        error.result = result  # type: ignore[attr-defined]
        raise
    finally:
        search.emit("metaheur_search_finished", result=result)
    return result


def _initial_solution(problem: Problem, initial: Any) -> Any:
    if isinstance(initial, str | os.PathLike):
        initial = load_solution(initial, problem)
    return problem.solution(initial.solution if isinstance(initial, Result) else initial)


def _find_bound(search: Search) -> None:
    with contextlib.suppress(OutOfTime):
        search.lower_bound = search.problem.lower_bound(search, _BOUND_SHARE * search.seconds_left)


def fit_method(method: Spec, problem: Problem, parameters: Mapping[str, Any]) -> Method:
    """Return the method configured for `problem`, or refuse and name those that can take it."""
    chosen = Method.coerce(method)
    try:
        return chosen.fitted(problem, parameters)
    except UnsupportedError as error:
        able = [each.name for each in _able(problem)]
        if able:
            raise UnsupportedError(
                f"{error}; with their defaults, these methods take it: {', '.join(able)}"
            ) from None
        raise


def check_counted(method: Method, problem: Problem) -> None:
    """Refuse a limit on evaluations unless the method counts them on this problem."""
    if counts_evaluations(method, problem):
        return
    able = [each.name for each in _able(problem) if counts_evaluations(each, problem)]
    raise UnsupportedError(
        f"{method.title} does not count evaluations on this problem, so they cannot be a limit; "
        "limit the time or the iterations" + (f", or use {', '.join(able)}" if able else "")
    )


def _able(problem: Problem) -> list[Any]:
    """Return the registered methods that take the problem with their defaults."""
    methods = (entry.component() for entry in registry.entries("method"))
    return [method for method in methods if method.supports(problem)]
