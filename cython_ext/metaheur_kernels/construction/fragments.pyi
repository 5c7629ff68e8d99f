from metaheur_kernels.costs import Costs

class Fragments:
    def __init__(self, costs: Costs) -> None: ...
