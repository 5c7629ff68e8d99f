"""The neighbourhoods of tours and of a `CustomProblem`, for `sa` and `tabu`."""

import metaheur as mh
from metaheur_neighbourhoods.custom import OwnMoves
from metaheur_neighbourhoods.tours import OrOpt, ThreeOpt, TwoOpt

__all__ = ["OrOpt", "OwnMoves", "ThreeOpt", "TwoOpt"]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Neighbourhood]]:
    """Provide the neighbourhoods."""
    return [TwoOpt, OrOpt, ThreeOpt, OwnMoves]
