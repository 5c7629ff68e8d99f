import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.operator import Operator
from metaheur_kernels.tour import Tour

def geni(
    costs: Costs, clock: Clock, arrivals: ArrayLike, p: int, seconds: float
) -> NDArray[np.intc]: ...

class Unstringing(Operator):
    restrung: int
    def __init__(self, costs: Costs, clock: Clock, candidates: Candidates, p: int) -> None: ...
    def resume(self, tour: Tour) -> None: ...
