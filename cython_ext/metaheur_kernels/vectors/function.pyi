from collections.abc import Iterable
from typing import Any

MOVE_NAMES: tuple[str, ...]
INFEASIBLE: float
LARGEST_VALUE: int

class Function: ...

class Callback:
    title: str
    interpreted: bool
    def __init__(self, source: Any) -> None: ...

class Landscape:
    n: int
    permutation: bool
    constrained: bool
    interpreted: bool
    noise: float
    def __init__(
        self,
        low: Any,
        high: Any,
        moves: Iterable[str],
        cost: Callback,
        violation: Callback | None,
        deltas: dict[str, Callback],
        *,
        maximize: bool,
        precision: float,
        error: type[Exception],
    ) -> None: ...
