"""Simulated annealing."""

import math

import metaheur as mh
from metaheur_kernels.sa.annealing import Annealer

# The share of the budget, at its end, in which no worsening move is made.
_QUENCH = 0.02
# The schedule has at least this many steps, however small the budget.
_STEPS = 200
# How many deltas the first temperature is calibrated from, if the budget allows.
_SAMPLE = 500


class SimulatedAnnealing(mh.Method):
    """Simulated annealing: make a random move that adds d with probability exp(-d / T).

    The method is that of Kirkpatrick, Gelatt and Vecchi (1983). T is steered so that the share of
    the worsening moves that are made falls geometrically from `start` to `end` over the budget,
    so no setting depends on the scale of the costs. An iteration tries one move for each part of
    the solution, and at least 1,000. Without a limit, there are 20 iterations for each part, and
    at most 2,000.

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
        annealer, budget = Annealer(search), _Budget(search)

        self._cool(annealer, budget.used())
        if not self.temperatures:
            annealer.calibrate(around(solution), min(budget.moves, _SAMPLE), budget.seconds)
        for _ in search.loop(length=budget.length):
            self._cool(annealer, budget.used())
            if not annealer.anneal(around(solution), budget.moves, budget.seconds):
                break

    def _cool(self, annealer: Annealer, used: float) -> None:
        if self.temperatures:
            annealer.temperature = _between(*self.temperatures, share=used)
        elif used < 1 - _QUENCH:
            annealer.acceptance = _between(self.start, self.end, share=used)
        else:
            annealer.acceptance = annealer.temperature = 0


def _between(first: float, last: float, *, share: float) -> float:
    return math.pow(first, 1 - share) * math.pow(last, share)


class _Budget:
    """Divides the budget into iterations, each of at most `moves` moves and `seconds`."""

    def __init__(self, search: mh.Search) -> None:
        self.search, self.first_iteration = search, search.iterations
        self.time_limit = search.seconds_left
        self.length = min(2000, 20 * search.problem.size)  # If there is no limit.
        self.moves, self.seconds = max(1000, search.problem.size), math.inf
        if search.evaluations_left is not None:
            self.moves = min(self.moves, 1 + search.evaluations_left // _STEPS)
        elif search.iterations_left is None:
            self.seconds = self.time_limit / _STEPS

    def used(self) -> float:
        """Return the share of the budget that is used."""
        if not self.search.limited:
            return (self.search.iterations - self.first_iteration) / self.length
        used = self.search.progress or 0.0
        if 0 < self.time_limit < math.inf:
            # If time will run out before a count does, cool in its second half. A run that ends
            # sooner does not depend on the clock, and so repeats.
            return max(used, 1 - 2 * self.search.seconds_left / self.time_limit)
        return used


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `sa`."""
    return [SimulatedAnnealing]
