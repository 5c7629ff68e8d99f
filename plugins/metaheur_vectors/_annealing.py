"""One annealing on each of a search's threads, and the record of how it went."""

import functools
from typing import Any, NamedTuple

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_kernels.sa.annealing import Annealer
from metaheur_kernels.structures.temperature import Temperature

# The share of an annealing, at its end, in which no worsening move is made.
_QUENCH = 0.02


class Step(NamedTuple):
    """One step of an annealing."""

    temperature: float
    #: The share of the worsening moves that it aimed to accept, if it was steered.
    share: float
    #: The least cost that the annealing had reached by then.
    least: float


class Annealing:
    """Anneals a solution on each thread of a pool. What their neighbourhoods learn is kept."""

    def __init__(
        self, search: mh.Search, pool: ThreadPool, constructor: mh.Spec, neighbourhood: mh.Spec
    ) -> None:
        self.search, self.pool = search, pool
        others = (search.branch(iterations=search.iterations_left) for _ in range(1, pool.size))
        self.walkers = [_Walker(each, constructor, neighbourhood) for each in (search, *others)]

    def cool(self, hot: float, cold: float) -> None:
        """Anneal the best solution between two temperatures, to the end of the search's limits."""
        for walker in self.walkers:
            walker.begin(self.search.best(), Temperature(hot, cold))
        self._run()

    def steer(self, first: float, last: float, fresh: bool = False) -> list[Step]:
        """Anneal the best solution, or `fresh` ones, between two shares of accepted moves."""
        for walker in self.walkers:
            new = fresh and not self.search.stopped
            solution = walker.construct() if new else self.search.best()
            walker.begin(solution, Temperature(first, last, steered=True))
        return self._run()

    def _run(self) -> list[Step]:
        """Return the steps of the first thread in which it had a temperature."""
        search, first = self.search, self.walkers[0]
        steps: list[Step] = []
        for _ in search.loop():
            step = functools.partial(_Walker.step, progress=search.progress or 0)
            moved = self.pool.map(step, self.walkers)
            for walker in self.walkers:
                if walker.search.best_cost < search.best_cost:
                    search.report(walker.search.best())
            if first.temperature.value:
                steps.append(Step(first.temperature.value, first.temperature.level, first.least))
            if not any(moved):
                break
        return steps


class _Walker:
    """One thread's solution, and what anneals it."""

    def __init__(self, search: mh.Search, constructor: mh.Spec, neighbourhood: mh.Spec) -> None:
        self.search, self.annealer = search, Annealer(search)
        self.construct = search.constructor(constructor)
        self.around = search.bind(mh.Neighbourhood, neighbourhood)

    def begin(self, solution: Any, temperature: Temperature) -> None:
        self.solution, self.temperature, self.least = solution, temperature, solution.cost
        self.search.report(solution)

    def step(self, progress: float) -> bool:
        """Try some moves, and return whether the solution has any."""
        self.temperature.cool(progress)
        if progress > 1 - _QUENCH:
            self.temperature = Temperature(0, 0)
        moved = self.annealer.step(self.around(self.solution), self.temperature)
        self.least = min(self.least, self.annealer.least)
        return moved
