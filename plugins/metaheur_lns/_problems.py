"""Which problems the bundled operators work on."""

from typing import Any

import metaheur as mh
from metaheur.custom import ArrayProblem
from metaheur.tsp import ScheduledTSP


def has_tours(problem: mh.Problem) -> bool:
    """Return whether the problem's solutions are `Tour` objects."""
    return isinstance(problem, mh.TSP) and not isinstance(problem, ScheduledTSP)


class OnToursOrVectors(mh.Component[Any]):
    """A component for tours and for users' own problems."""

    def objection(self, problem: Any) -> str | None:
        if has_tours(problem) or isinstance(problem, ArrayProblem | mh.CustomProblem):
            return None
        return f"does not work on {type(problem).__name__} problems"
