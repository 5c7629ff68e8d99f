from metaheur_kernels.ring import Ring

class Journal:
    def __init__(self, ring: Ring) -> None: ...
