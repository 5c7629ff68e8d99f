from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.operator import Operator

class Descent(Operator):
    def __init__(self, costs: Costs, clock: Clock, candidates: Candidates) -> None: ...
