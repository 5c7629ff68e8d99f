from collections.abc import Iterable

from metaheur_kernels.crossover import Crossover
from metaheur_kernels.rng import Rng

def tournaments(costs: Iterable[float], count: int, size: int, rng: Rng) -> list[int]: ...

class OrderCrossover(Crossover): ...
