from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.operator import Operator
from metaheur_kernels.rng import Rng

class Kick(Operator):
    def __init__(self, costs: Costs, clock: Clock, rng: Rng) -> None: ...

class DoubleBridge(Kick): ...

class LocalDoubleBridge(DoubleBridge):
    def __init__(
        self, costs: Costs, clock: Clock, rng: Rng, candidates: Candidates, walk: int
    ) -> None: ...

class LongEdgeDoubleBridge(DoubleBridge):
    def __init__(
        self, costs: Costs, clock: Clock, rng: Rng, candidates: Candidates, sample: int
    ) -> None: ...

class KChange(Kick):
    def __init__(self, costs: Costs, clock: Clock, rng: Rng, k: int) -> None: ...

class Swap(Kick): ...
