from numpy.typing import ArrayLike

from metaheur_kernels.clock import Clock
from metaheur_kernels.rng import Rng
from metaheur_kernels.scheduling.route import Route, RouteOperator
from metaheur_kernels.scheduling.rules import Rules

MOST_TRIED_STOPS: int

def strings(route: Route, rng: Rng, count: int, longest: int) -> list[int]: ...

class Reinsertion:
    def __init__(self, rules: Rules, clock: Clock, rng: Rng) -> None: ...
    def __call__(self, route: Route, removed: ArrayLike) -> None: ...

class Enumeration(RouteOperator): ...
