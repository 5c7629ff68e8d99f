from metaheur_kernels._lock import Lockable
from metaheur_kernels.fleets.fleet import Fleet

class Draft(Lockable):
    fleet: Fleet
    def __init__(self, fleet: Fleet) -> None: ...
