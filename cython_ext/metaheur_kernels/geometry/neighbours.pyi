import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs

def in_space(
    costs: Costs, clock: Clock, cities: ArrayLike, among: ArrayLike, count: int, spread: int = 0
) -> NDArray[np.intc]: ...
def by_cost(
    costs: Costs, clock: Clock, among: ArrayLike, count: int, incoming: bool = False
) -> NDArray[np.intc]: ...
def by_quadrant(costs: Costs, spread: int) -> NDArray[np.intc]: ...
