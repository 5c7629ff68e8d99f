from typing import Any

from metaheur_kernels.neighbourhood import Moves, Walk
from metaheur_kernels.structures.temperature import Temperature

class Annealer(Walk):
    def __init__(self, search: Any, steps: int = 1000) -> None: ...
    @property
    def least(self) -> float: ...
    def step(self, moves: Moves, temperature: Temperature) -> bool: ...
