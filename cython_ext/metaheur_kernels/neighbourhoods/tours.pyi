from collections.abc import Iterable

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.neighbourhood import Moves
from metaheur_kernels.rng import Rng
from metaheur_kernels.tour import Tour

WAYS: dict[str, int]

class TourMoves(Moves):
    def __init__(
        self,
        tour: Tour,
        clock: Clock,
        rng: Rng,
        candidates: Candidates,
        ways: Iterable[str],
        length: int,
    ) -> None: ...
