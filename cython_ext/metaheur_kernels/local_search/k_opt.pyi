from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.descent import Descent

class TwoOpt(Descent): ...
class ThreeOpt(Descent): ...

class OrOpt(Descent):
    def __init__(self, costs: Costs, clock: Clock, candidates: Candidates, length: int) -> None: ...
