from collections.abc import Iterator
from typing import Any

from metaheur_kernels.clock import Clock

class Tracker:
    clock: Clock
    iterations: int
    best_cost: float
    best_iteration: int
    best_seconds: float
    _last_iteration: int
    _goal: float
    _deadline: float
    _best: Any
    def report(self, solution: Any) -> bool: ...
    @property
    def stopped(self) -> str | None: ...
    def _flush(self) -> None: ...
    def _announce(self) -> None: ...
    def _loop(self, patience: int) -> Iterator[int]: ...
    def add_iterations(self, count: int) -> None: ...
