from collections.abc import Iterable

from metaheur_kernels.clock import Clock
from metaheur_kernels.scheduling.route import RouteOperator
from metaheur_kernels.scheduling.rules import Rules

MOVES: dict[str, int]

class RouteDescent(RouteOperator):
    def __init__(self, rules: Rules, clock: Clock, moves: Iterable[str]) -> None: ...
