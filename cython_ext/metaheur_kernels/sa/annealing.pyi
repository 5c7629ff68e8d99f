from metaheur_kernels.neighbourhood import Moves, Walk

class Annealer(Walk):
    temperature: float
    acceptance: float
    def calibrate(self, moves: Moves, count: int, seconds: float = ...) -> None: ...
    def anneal(self, moves: Moves, count: int, seconds: float = ...) -> bool: ...
