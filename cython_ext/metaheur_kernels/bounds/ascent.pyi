from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock

def penalised(near: Candidates, clock: Clock, steps: int) -> Candidates: ...
