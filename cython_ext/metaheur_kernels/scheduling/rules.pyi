from numpy.typing import ArrayLike

from metaheur_kernels.costs import Costs

LARGEST_TOTAL: int
NEVER: int

class Rules:
    costs: Costs
    n: int
    depot: int
    timed: bool
    def __init__(
        self,
        costs: Costs,
        depot: int,
        earliest: ArrayLike,
        latest: ArrayLike,
        service: ArrayLike,
        ticks_per_distance: float,
        longest: int,
        pairs: ArrayLike,
        ranks: ArrayLike,
    ) -> None: ...
