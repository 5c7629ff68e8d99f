"""Simulated annealing."""

import metaheur as mh
from metaheur_kernels.sa.annealing import Annealer
from metaheur_kernels.structures.temperature import Temperature

# The share of the budget, at its end, in which no worsening move is made.
_QUENCH = 0.02
# More would cool no better, and Python takes time between two of them.
_STEPS = 250


class SimulatedAnnealing(mh.Method):
    """Simulated annealing: make a random move that adds d with probability exp(-d / T).

    The method is that of Kirkpatrick, Gelatt and Vecchi (1983). T is steered so that the share of
    the worsening moves that are made falls geometrically from `start` to `end` over the budget,
    so no setting depends on the scale of the costs. An iteration tries one move for each part of
    the solution and at least 1,000, or takes up to a 250th of the time or the evaluations. Without
    a limit, there are 20 iterations for each part, and at most 2,000.

        mh.solve(problem, "sa", time_limit=2, neighbourhood="or-opt")
    """

    name = "sa"

    constructor: mh.Spec = mh.slot(mh.Constructor, "greedy", help="builds the first solution")
    neighbourhood: mh.Spec = mh.slot(mh.Neighbourhood, "three-opt", "own-move", help="the moves")
    start: float = mh.parameter(
        0.3, "the share of worsening moves to make at first", minimum=1e-9, maximum=0.99
    )
    end: float = mh.parameter(0.0005, "and at the end", minimum=1e-9, maximum=0.99)
    temperatures: tuple[float, ...] = mh.parameter(
        (), "the first and the last T, to cool geometrically instead", minimum=1e-300, maximum=1e300
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.temperatures) not in (0, 2):
            raise mh.InputError("sa: temperatures must be two numbers, the first and the last")

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return True

    def __call__(self, search: mh.Search) -> None:
        solution = search.start(self.constructor)
        around = search.bind(mh.Neighbourhood, self.neighbourhood)
        annealer = Annealer(search, _STEPS)
        first, last = self.temperatures or (self.start, self.end)
        temperature = Temperature(first, last, steered=not self.temperatures)

        length = min(2000, 20 * search.problem.size)  # If there is no limit.
        for step, _ in enumerate(search.loop(length=length)):
            if (progress := search.progress) is None:
                progress = step / length
            if progress >= 1 - _QUENCH and not self.temperatures:
                temperature = Temperature(0, 0)
            temperature.cool(progress)
            if not annealer.step(around(solution), temperature):
                break


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `sa`."""
    return [SimulatedAnnealing]
