"""Large neighbourhood search, with its destroy and repair operators."""

from typing import Any

import metaheur as mh
from metaheur_lns.destroy import RadialRemoval, RandomRemoval, StringRemoval
from metaheur_lns.method import LNS, DestroyRepair
from metaheur_lns.repair import GreedyRepair, RegretRepair

__all__ = [
    "LNS",
    "DestroyRepair",
    "GreedyRepair",
    "RadialRemoval",
    "RandomRemoval",
    "RegretRepair",
    "StringRemoval",
]


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `lns`."""
    return [LNS]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Component[Any]]]:
    """Provide the destroys, the repairs, and the perturbation that is made of both."""
    return [RandomRemoval, RadialRemoval, StringRemoval, GreedyRepair, RegretRepair, DestroyRepair]
