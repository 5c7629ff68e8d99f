from collections.abc import Sequence

from metaheur_kernels.vectors._penalty import Penalty
from metaheur_kernels.vectors.function import Landscape

class Screen: ...
class Sweep: ...

class Mixture:
    landscape: Landscape
    penalty: Penalty
    def __init__(
        self,
        landscape: Landscape,
        drawn: Sequence[str],
        scanned: Sequence[str],
        screened: bool = False,
    ) -> None: ...
    @property
    def shares(self) -> dict[str, float]: ...
