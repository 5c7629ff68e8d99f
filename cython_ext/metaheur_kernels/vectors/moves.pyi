from collections.abc import Iterable

from metaheur_kernels.clock import Clock
from metaheur_kernels.neighbourhood import Moves
from metaheur_kernels.rng import Rng
from metaheur_kernels.vectors.function import Landscape
from metaheur_kernels.vectors.solution import ArraySolution

class Penalty:
    weight: float
    def cost_of(self, before: tuple[float, float], after: tuple[float, float]) -> float: ...
    def adapt(self, feasible: bool, factor: float) -> None: ...

class Mixture:
    landscape: Landscape
    penalty: Penalty
    def __init__(
        self,
        landscape: Landscape,
        drawn: Iterable[str],
        scanned: Iterable[str],
        screened: bool = False,
    ) -> None: ...
    @property
    def shares(self) -> dict[str, float]: ...

class VectorMoves(Moves):
    def __init__(
        self, solution: ArraySolution, clock: Clock, rng: Rng, mixture: Mixture
    ) -> None: ...
