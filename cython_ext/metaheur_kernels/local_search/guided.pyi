from collections.abc import Iterable

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.descent import Descent
from metaheur_kernels.operator import Operator
from metaheur_kernels.tour import Tour

class GuidedDescent(Descent):
    def __init__(
        self, costs: Costs, clock: Clock, candidates: Candidates, descent: Descent
    ) -> None: ...
    def descend(self, tours: Iterable[Tour]) -> None: ...
    def iterate(self, tour: Tour, kick: Operator, count: int) -> None: ...
