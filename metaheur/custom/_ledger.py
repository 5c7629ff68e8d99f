"""Spares the calls of a plain function, which may be costly: a simulation, or a model's training.

A run's ledger remembers results, so that no solution is paid for twice. With workers, it has the
solution that the search needs evaluated together with those that it will try next.
"""

import contextlib
import math
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from metaheur.custom._workers import Workers
from metaheur.errors import MetaheurWarning, UnsupportedError
from metaheur_kernels.vectors._ahead import LookAhead, refund
from metaheur_kernels.vectors.function import LEDGER, Landscape

# A repeat is not counted as an evaluation during a run's first calls. That does not depend on
# the time that they take, so seeded runs repeat. Each call earns only some, so that runs end.
_FIRST_CALLS, _FREE_REPEATS, _MOST_CREDIT = 5000, 10, 300
_MOST_NUMBERS = 2**23
# After the first calls, a function that takes less than this is not worth the bookkeeping.
_COSTLY_SECONDS = 2e-4
# These repeats are evaluated all the same, to notice a noisy function.
_CHECKED_REPEATS = (1, 1000)


def keeping_ledger(
    search: Any, landscape: Landscape, executor: Any
) -> contextlib.AbstractContextManager[None]:
    """Route the calls of this thread through a ledger, if the problem's functions allow it."""
    if not landscape.plain_sources and executor is not None:
        raise UnsupportedError(
            "an executor evaluates a plain cost function, with no deltas and no state"
        )
    return _routed(search, landscape, executor)


@contextlib.contextmanager
def _routed(search: Any, landscape: Landscape, executor: Any) -> Iterator[None]:
    ledger = Ledger(search, landscape, executor) if landscape.plain_sources else None
    token = LEDGER.set(ledger)
    try:
        yield
        if ledger is not None:
            ledger.warn_of_idle_workers()
    finally:
        LEDGER.reset(token)
        if ledger is not None:
            ledger.workers.close()


class Ledger:
    """The results of a problem's plain functions in one run."""

    def __init__(self, search: Any, landscape: Landscape, executor: Any) -> None:
        self._search, self.landscape = search, landscape
        #: The cost, and the violation if that is plain too.
        self.sources = landscape.plain_sources
        self.workers = Workers(self.sources, search.workers, executor)
        self.look_ahead = LookAhead(self) if self.workers.wanted else None
        self._noisy = search.problem.noisy is True
        self._room = max(100, _MOST_NUMBERS // (landscape.n + landscape.constraints))
        self._results: dict[Any, Sequence[Any]] = {}
        self._unused: set[Any] = set()  # Paid for in a batch, and not yet asked for.
        self._batch: dict[Any, Any] = {}
        self._counted_before = search.evaluations
        self._paid, self._repeats, self._credit, self._seconds = 0, 0, 0, 0.0
        self._shared = False

    @property
    def width(self) -> int:
        """How many solutions can be evaluated at once."""
        return self.workers.width

    def result(self, source: Any, values: Any) -> Any:
        """Return what `source.numbers` makes of the function's result for these values."""
        key, index = _key(values), self.sources.index(source)
        if key is None:
            return source.numbers(source(values))
        if index and key in self._results:  # The violation came with the cost.
            return self._results[key][index]
        if key in self._unused:
            self._unused.remove(key)
            self._refund()
        elif key in self._results and not self._noisy:
            self._repeat(key, values)
        else:
            self._pay(key, values)
        return self._results[key][index]

    def _repeat(self, key: Any, values: Any) -> None:
        self._repeats += 1
        if self._repeats in _CHECKED_REPEATS:
            before = self._results[key][0][0]
            self._pay(key, values)
            self._noisy = not math.isclose(before, self._results[key][0][0], rel_tol=1e-6)
            if self._noisy:
                warnings.warn(
                    f"{self.sources[0].title} gave {before} and then {self._results[key][0][0]} "
                    "for the same values. If it is noisy, say so with noisy=True, or give it a "
                    "fixed seed",
                    MetaheurWarning,
                    stacklevel=1,
                )
        elif self._credit:
            self._credit -= 1
            self._refund()

    def _refund(self) -> None:
        # Some callers, such as checks, do not count their evaluations.
        if self._search.evaluations - self._counted_before > self._paid:
            refund(self._search.clock)

    def _pay(self, key: Any, values: Any) -> None:
        batch = self._batch if key in self._batch else {key: values}
        self._batch, began = {}, time.perf_counter()
        results = self.workers.evaluate(list(batch.values()))
        self._seconds += time.perf_counter() - began
        if len(self._results) >= self._room:
            self._results.clear()
            self._unused.clear()
        self._results.update(zip(batch, results, strict=True))
        self._paid += len(batch)
        if len(batch) > 1:
            self._shared = True
            self._unused.update(batch.keys() - {key})
            self._search.clock.spend(len(batch) - 1)
        if self._paid < min(_FIRST_CALLS, self._room):
            self._credit = min(self._credit + _FREE_REPEATS * len(batch), _MOST_CREDIT)
        else:
            self._credit = 0
            if self._seconds < _COSTLY_SECONDS * self._paid and self.width == 1:
                LEDGER.set(None)

    def _knows(self, key: Any) -> bool:
        return key is None or key in (self._unused if self._noisy else self._results)

    def begin_batch(self, values: Any) -> bool:
        """Start a batch with the values that are needed next, and return whether it takes more."""
        self._batch = {}
        return not self._knows(_key(values)) and self.add_to_batch(values)

    def add_to_batch(self, values: Any) -> bool:
        """Add values that will be needed soon, and return whether the batch takes more."""
        if not self._knows(key := _key(values)):
            self._batch[key] = values
        # Half of the last evaluations are kept for asking about those of the batch.
        left = self._search.evaluations_left
        return len(self._batch) < (self.width if left is None else min(self.width, 1 + left // 2))

    def warn_of_idle_workers(self) -> None:
        """Say so if this thread made the run's calls one by one, though it was given workers."""
        evaluations = self._search.evaluations - self._counted_before
        made_here = self._paid + self._repeats > evaluations / 2 or self._paid >= _FIRST_CALLS
        if self.workers.wanted and not self._shared and made_here and self._paid > 10:
            reason = self.workers.objection or (
                "this method needs one result at a time; the default method, and others that try "
                "the moves of a neighbourhood, do not"
            )
            warnings.warn(f"the workers did not share the work: {reason}", MetaheurWarning, 6)


def _key(values: Any) -> Any:
    """Return what tells these values from all others, or None if nothing does."""
    if isinstance(values, np.ndarray):
        return values.tobytes()
    try:
        hash(key := (*values, *map(type, values)))
    except TypeError:
        return None
    return key
