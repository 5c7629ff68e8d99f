from metaheur_kernels.clock import Clock
from metaheur_kernels.neighbourhood import Moves
from metaheur_kernels.rng import Rng
from metaheur_kernels.scheduling.route import Route, RouteOperator
from metaheur_kernels.scheduling.rules import Rules

class Shake(RouteOperator):
    def __init__(self, rules: Rules, clock: Clock, rng: Rng, count: int, reach: int) -> None: ...

class RouteMoves(Moves):
    def __init__(self, route: Route, clock: Clock, rng: Rng) -> None: ...
