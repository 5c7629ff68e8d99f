from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur_kernels.rng import Rng
from metaheur_kernels.vectors._evaluator import Evaluator

class Probe:
    def __init__(
        self, evaluator: Evaluator, values: NDArray[np.int64], weights: Iterable[float] = ()
    ) -> None: ...
    @property
    def state(self) -> dict[str, Any]: ...
    @property
    def excess(self) -> float: ...
    def estimate(self, position: int, value: int) -> tuple[float, float] | None: ...
    def propose(self, changes: dict[int, int], commit: bool) -> tuple[float, float]: ...
    def culprit(self, constraint: int, rng: Rng) -> int: ...
