from numpy.typing import ArrayLike

from metaheur_kernels.costs import Costs

class Candidates:
    costs: Costs
    def __init__(
        self, costs: Costs, outgoing: ArrayLike, incoming: ArrayLike | None = None
    ) -> None: ...
    def of(self, city: int, incoming: bool = False) -> list[int]: ...
