from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.crossover import Crossover
from metaheur_kernels.kicks import Kick
from metaheur_kernels.rng import Rng

class CommonPaths(Crossover):
    def __init__(self, costs: Costs, rng: Rng, insist: bool) -> None: ...

class DistancePreserving(Crossover): ...

class GreedyChange(Kick):
    def __init__(self, costs: Costs, clock: Clock, rng: Rng, fewest: int, most: int) -> None: ...
