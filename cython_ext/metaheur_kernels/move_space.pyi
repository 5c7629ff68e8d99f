from collections.abc import Callable, Iterable
from typing import Any

from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.rng import Rng
from metaheur_kernels.tour import Tour

class MoveSpace:
    centre_cost: float
    def apply(self, moves: Iterable[Any]) -> None: ...

class CallbackSpace(MoveSpace):
    def __init__(
        self,
        centre: Any,
        draw: Callable[[Any], Any],
        make: Callable[[Any, Any], object],
        clock: Clock | None = None,
    ) -> None: ...

class ExchangeSpace(MoveSpace):
    def __init__(
        self, tour: Tour, rng: Rng, candidates: Candidates | None = None, shortcut: bool = False
    ) -> None: ...
