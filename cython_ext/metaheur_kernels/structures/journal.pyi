from metaheur_kernels.structures.ring import Ring

class Journal:
    def __init__(self, ring: Ring) -> None: ...
