"""Acceptance rules. They are found through an entry point, like any plugin's components."""

from metaheur.acceptance.annealing import Annealing
from metaheur.acceptance.late import LateAcceptance
from metaheur.acceptance.restart import Restart
from metaheur.acceptance.simple import Always, Better, BetterOrEqual
from metaheur.acceptance.threshold import RecordToRecord, Threshold
from metaheur.components import Acceptance
from metaheur.components.hookspecs import hookimpl

__all__ = [
    "Always",
    "Annealing",
    "Better",
    "BetterOrEqual",
    "LateAcceptance",
    "RecordToRecord",
    "Restart",
    "Threshold",
]


@hookimpl
def metaheur_acceptance_rules() -> list[type[Acceptance]]:
    """Provide the bundled rules."""
    return [
        Always,
        Annealing,
        Better,
        BetterOrEqual,
        LateAcceptance,
        RecordToRecord,
        Restart,
        Threshold,
    ]
