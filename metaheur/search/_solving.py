"""Run one method on one problem."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from metaheur.components import Method, Spec, registry
from metaheur.errors import InfeasibleError, MetaheurWarning, UnsupportedError
from metaheur.files._loading import converted
from metaheur.problem import Problem
from metaheur.search._driver import Search
from metaheur.search._initial import initial_solutions
from metaheur.search._progress import ProgressBar, watch
from metaheur.search._records import counts_evaluations
from metaheur.search._reducing import run_reduced
from metaheur.search._result import Result
from metaheur_kernels.clock import OutOfTime

if TYPE_CHECKING:
    from metaheur.search._checkpoint import Checkpoint

_BOUND_SHARE, _LEAST_BOUND_SECONDS = 0.25, 0.25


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
    executor: Any = None,
    initial: Any = None,
    listeners: Iterable[object] = (),
    bound: bool = False,
    check: bool = False,
    progress: bool | Callable[[Search], object] = False,
    checkpoint: str | os.PathLike[str] | None = None,
    **parameters: Any,
) -> Result:
    """Search for a good solution to `problem`, and return the best one found.

    ```python
    result = mh.solve(problem, "ils", local_search="or-opt", time_limit=1)
    ```

    The first limit reached stops the run. With none, the method stops by a rule of its own.
    An exception that ends the search, KeyboardInterrupt included, carries the result so far
    as its attribute `result`; that is None if there is none yet.

    Args:
        problem: A problem, or an object that a plugin converts, such as one of tsplib95's.
        method: A registered name, a configured method, or a function of a `Search`. Other
            keywords set its parameters.
        time_limit: Seconds.
        iterations: The method's own steps.
        evaluations: Solutions and moves whose cost is worked out. A method that does not count
            them on this problem refuses the limit.
        target: A cost that is good enough.
        seed: With the same seed and no limit on time, a run repeats.
        workers: How many threads the method may use, or processes for a slow plain function.
        executor: A `concurrent.futures.Executor` or a Dask client, to evaluate such a function.
            A method that has a parameter of this name gets it instead.
        initial: Values, a Result or a saved file, or a list of those for a first population.
            The result is never worse.
        listeners: Objects with event hooks.
        bound: Whether to set `result.lower_bound`, in up to a quarter of the time limit.
        check: Whether to verify every solution and cost, slowly, and name the component that
            breaks one.
        progress: True shows a bar. A function is called with the search up to ten times a
            second, between iterations, and stops it by returning True.
        checkpoint: A file in which the run keeps its state. The same call goes on from there.
    """
    if not isinstance(problem, Problem):
        problem = converted(problem, {}, "a problem")
    if executor is not None and hasattr(Method.coerce(method), "executor"):
        parameters["executor"], executor = executor, None
    # All that may be slow the first time, such as loading the plugins, comes before the clock.
    chosen = fit_for_run(method, problem, parameters, evaluations)
    problem.before_search()
    starts = [] if initial is None else initial_solutions(problem, initial)
    saved = None if checkpoint is None else _open_checkpoint(Path(checkpoint), problem, chosen)
    if progress and not callable(progress):
        listeners = [*listeners, ProgressBar(leave=True)]
    search = Search(
        problem,
        time_limit=time_limit,
        iterations=iterations,
        evaluations=evaluations,
        target=target,
        seed=seed if saved is None else saved.seed(seed),
        workers=workers,
        listeners=listeners,
        check=check,
        _prepared=True,
    )
    if callable(progress):
        watch(search, progress)
    return complete(search, chosen, starts, bound, saved, executor)


def complete(
    search: Search,
    method: Method,
    starts: Sequence[Any] = (),
    bound: bool = False,
    checkpoint: Checkpoint | None = None,
    executor: Any = None,
) -> Result:
    """Take a new search through its events to its result."""
    result = None
    try:
        search.emit("metaheur_search_started")
        if len(starts) > 1:
            search.members = starts
        if checkpoint is not None:
            checkpoint.resume(search)
            checkpoint.keep_current(search)
        spent = search.has_solution and search.stopped
        for start in starts:
            search.report(start)
        if bound:
            _find_bound(search)
        if not spent:
            with _run_context(search, executor):
                run_reduced(search, method)
        result = _feasible_result(search, method)
        if (doubt := search.problem.doubt_about(result.solution)) is not None:
            warnings.warn(doubt, MetaheurWarning, stacklevel=3)
        elif search.problem._keeps_exact_costs():
            _check_objective(search, result)
    except BaseException as error:
        result = search._rescue(method)
        if result is not None or not isinstance(error, InfeasibleError):
            error.result = result  # type: ignore[attr-defined]
        raise
    finally:
        search._end_calls()
        if checkpoint is not None and search.has_solution:
            checkpoint.finish(search)
        search.emit("metaheur_search_finished", result=result)
    return result


def _run_context(search: Search, executor: Any) -> AbstractContextManager[object]:
    """Return the problem's context for a run, or refuse the executor and say what takes one."""
    problem: Problem = search.problem
    try:
        return problem.during_search(search, executor)
    except UnsupportedError as error:
        able = [each.name for each in _able(problem) if hasattr(each, "executor")]
        if executor is None or not able:
            raise
        raise UnsupportedError(
            f"{error}; these methods search on an executor's processes: {', '.join(able)}"
        ) from None


def _open_checkpoint(path: Path, problem: Problem, method: Method) -> Checkpoint:
    from metaheur.search._checkpoint import Checkpoint  # Its hashes are slow to import.

    return Checkpoint(path, problem, method)


def _feasible_result(search: Search, method: Method) -> Result:
    """Return the result, or say whether a feasible solution is ruled out or only not found."""
    try:
        return search.result(method)
    except InfeasibleError as error:
        what = f"no feasible {search.problem.solution_name}"
        if (reason := search.problem.why_infeasible()) is not None:
            refusal = InfeasibleError(f"{what} exists: {reason}")
        else:
            refusal = InfeasibleError(
                f"{what} was found, but none is ruled out: try more time. In the best one, {error}"
            )
        vars(refusal).update(vars(error))  # Such as the cost, and what is broken.
        refusal.result = search._least_infeasible(method, error.cost)
        raise refusal from None


def _check_objective(search: Search, result: Result) -> None:
    """Warn if a problem reports another cost than the one that its solutions keep."""
    kind, searched = type(search.problem), search.problem.to_user_cost(search.best_cost)
    if not math.isclose(searched, result.cost, rel_tol=1e-6, abs_tol=1e-6):
        warnings.warn(
            f"{kind.__name__}.evaluate gives {result.cost} for the best solution, but the search "
            f"saw {searched}, so it has optimised something else. A search follows the costs that "
            "solutions keep, by arcs or by deltas; for an objective of your own over routes, "
            "use a PermutationProblem. If the cost is noisy, say so with noisy=True",
            MetaheurWarning,
            stacklevel=4,
        )


def _find_bound(search: Search) -> None:
    seconds, deadline = _BOUND_SHARE * search.seconds_left, search.clock.deadline
    # Without a solution the clock has no deadline yet. A first bound may take most of the time.
    search.clock.deadline = search.elapsed + max(3 * seconds, _LEAST_BOUND_SECONDS)
    try:
        search.lower_bound = search.problem.lower_bound(search, seconds)
    except OutOfTime:
        if not search.clock.cancelled:
            message = "there is no lower bound: the time limit is too short to find one"
            warnings.warn(message, MetaheurWarning, stacklevel=4)
    finally:
        search.clock.deadline = deadline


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


def fit_for_run(
    method: Spec, problem: Problem, parameters: Mapping[str, Any], evaluations: int | None
) -> Method:
    """Do as `fit_method`, and also refuse a limit on evaluations that would not hold."""
    chosen = fit_method(method, problem, parameters)
    if evaluations is not None:
        check_counted(chosen, problem)
    return chosen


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
    return [method.fitted(problem) for method in methods if method.supports(problem)]
