"""Solve many problems with one call."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from metaheur.components import Method, Spec, number
from metaheur.errors import InputError, MetaheurWarning
from metaheur.files import load
from metaheur.problem import Problem
from metaheur.search import Result, Search
from metaheur.search._budget import checked_limits
from metaheur.search._progress import new_bar
from metaheur.search._solving import complete, fit_for_run
from metaheur.tsp import TSP
from metaheur_kernels.rng import Rng

_REFRESH_SECONDS = 0.1
_NAMED_FAILURES = 3


def solve_many(
    problems: Iterable[Any],
    method: Spec = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    workers: int = 1,
    progress: bool | None = None,
    **parameters: Any,
) -> list[Any]:
    """Solve each of many problems, and return their results in the same order.

    ```python
    results = mh.solve_many(np.random.default_rng(1).random((1000, 50, 2)), workers=2)
    ```

    An item that cannot be read or solved gets its exception in the place of a result, and a
    warning names it. After Ctrl-C, the KeyboardInterrupt has the list as its attribute `results`,
    with None for the items that were not reached.

    Args:
        problems: Problems, paths or sets of points; so also an array of shape (count, n, 2).
        method: As for `solve`. Other keywords set its parameters.
        time_limit: Seconds for each problem.
        iterations: The method's own steps, for each problem.
        evaluations: Evaluations for each problem.
        seed: Each problem's own seed is drawn from it, so the results are the same with any
            number of workers, unless there is a time limit.
        workers: How many threads solve a problem each at a time.
        progress: Whether to show a bar; by default, only on a terminal.
    """
    items, chosen = _listed(problems), Method.coerce(method)
    workers = number("workers", workers, int, 1, 1024)
    # Checked here, as a wrong limit is no fault of any problem.
    limits = checked_limits(time_limit=time_limit, iterations=iterations, evaluations=evaluations)
    rng = Rng(int.from_bytes(os.urandom(4)) if seed is None else number("seed", seed, int))
    seeds = [rng.new_seed() % 2**32 for _ in items]

    def prepare(index: int) -> tuple[Search, Method]:
        problem = _problem(items[index])
        fitted = fit_for_run(chosen, problem, parameters, evaluations)
        return Search(problem, seed=seeds[index], **limits), fitted

    batch = _Batch(len(items), prepare)
    batch.run(workers, sys.stderr.isatty() if progress is None else progress)
    _warn_of_failures(batch.results)
    return batch.results


class _Batch:
    """Threads that each take the next item. The calling thread waits, and so hears Ctrl-C."""

    def __init__(self, count: int, prepare: Callable[[int], tuple[Search, Method]]) -> None:
        self.results: list[Any] = [None] * count
        self._prepare, self._waiting = prepare, iter(range(count))
        self._running: dict[int, Search] = {}
        self._cancelled = False
        # A thread whose start Ctrl-C cuts short cannot be waited for, so none begins before all.
        self._started = threading.Event()

    def run(self, workers: int, progress: bool) -> None:
        count = len(self.results)
        bar = new_bar(total=count, unit="problem") if progress else None
        try:
            with ThreadPoolExecutor(workers, "metaheur") as threads:
                try:
                    working = [threads.submit(self._work) for _ in range(min(workers, count))]
                    self._started.set()
                    while wait(working, _REFRESH_SECONDS).not_done:
                        self._show(bar)
                finally:
                    self._cancel()
            for each in working:
                each.result()
        except BaseException as error:
            error.results = self.results  # type: ignore[attr-defined]
            raise
        finally:
            self._show(bar)
            if bar is not None:
                bar.close()

    def _show(self, bar: Any) -> None:
        if bar is not None:
            bar.update(sum(result is not None for result in self.results) - bar.n)

    def _work(self) -> None:
        self._started.wait()
        for index in self._waiting:
            if self._cancelled:
                return
            try:
                search, method = self._prepare(index)
                self._running[index] = search
                if self._cancelled:
                    search.stop()
                self.results[index] = complete(search, method)
            except Exception as error:
                self.results[index] = error
            finally:
                self._running.pop(index, None)

    def _cancel(self) -> None:
        self._cancelled = True
        self._started.set()
        for search in list(self._running.values()):
            search.stop()


def _listed(problems: Any) -> list[Any]:
    if getattr(problems, "ndim", 3) not in (1, 3):
        raise InputError(f"an array of problems has the shape (count, n, 2), not {problems.shape}")
    if isinstance(problems, str | dict) or not isinstance(problems, Iterable):
        raise InputError(
            f"expected a list of problems, not a {type(problems).__name__}; for one, use solve"
        )
    return list(problems)


def _problem(item: Any) -> Any:
    if isinstance(item, Problem):
        return item
    is_points = isinstance(item, Iterable) and not isinstance(item, str)
    return TSP.from_coords(item) if is_points else load(item)


def _warn_of_failures(results: list[Any]) -> None:
    failed = [(index, each) for index, each in enumerate(results) if not isinstance(each, Result)]
    if failed:
        named = "; ".join(f"[{index}] {error}" for index, error in failed[:_NAMED_FAILURES])
        warnings.warn(
            f"{len(failed)} of {len(results)} problems failed, and have their exceptions in the "
            f"place of results: {named}",
            MetaheurWarning,
            stacklevel=3,
        )
