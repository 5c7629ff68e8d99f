"""Share work within one search among its `workers` threads."""

from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Any, Self, TypeVar

from metaheur.search._driver import Search

Item = TypeVar("Item")
T = TypeVar("T")


class ThreadPool:
    """A context with up to `search.workers` threads. Kernels release the GIL, so they overlap.

    Give each thread components of its own, bound to a `search.branch()`.
    """

    def __init__(self, search: Search, most: int = 1024) -> None:
        self.size = max(1, min(search.workers, most))
        self._search = search
        self._threads: Any = None  # Made when needed: it is slow to import, and to make.

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._threads is None:
            return
        was_cancelled = self._search.clock.cancelled
        if error is not None:  # Call the others off, so that the error need not wait for them.
            self._search.stop()
        self._threads.shutdown(cancel_futures=True)
        self._search.clock.cancelled = was_cancelled

    def map(self, function: Callable[[Item], T], items: Sequence[Item]) -> list[T]:
        """Return `function(item)` for each item. The calling thread takes the first."""
        if len(items) < 2:
            return list(map(function, items))
        if self._threads is None:
            from concurrent.futures import ThreadPoolExecutor

            self._threads = ThreadPoolExecutor(max(1, self.size - 1), "metaheur")
        others = [self._threads.submit(function, item) for item in items[1:]]
        return [function(items[0]), *(other.result() for other in others)]
