from collections.abc import Sequence

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.descent import Descent
from metaheur_kernels.tour import Tour

class LinKernighan(Descent):
    def __init__(
        self,
        costs: Costs,
        clock: Clock,
        candidates: Candidates,
        depth: int,
        breadth: Sequence[int],
        or_depth: int,
        cover: float = 0,
    ) -> None: ...
    def shorten(self, tour: Tour) -> None: ...
