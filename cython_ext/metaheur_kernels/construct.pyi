import numpy as np
from numpy.typing import NDArray

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs

def nearest_neighbour(costs: Costs, start: int) -> NDArray[np.intc]: ...
def greedy(candidates: Candidates, clock: Clock, start: int) -> NDArray[np.intc]: ...
def space_filling(costs: Costs) -> NDArray[np.intc]: ...
