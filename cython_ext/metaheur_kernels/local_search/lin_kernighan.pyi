from collections.abc import Sequence

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.descent import Descent

class LinKernighan(Descent):
    def __init__(
        self,
        costs: Costs,
        clock: Clock,
        candidates: Candidates,
        depth: int,
        breadth: Sequence[int],
        or_depth: int,
    ) -> None: ...
