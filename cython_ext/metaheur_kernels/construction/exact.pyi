import numpy as np
from numpy.typing import NDArray

from metaheur_kernels.costs import Costs

MOST_CITIES: int

def best_order(costs: Costs) -> NDArray[np.intc]: ...
