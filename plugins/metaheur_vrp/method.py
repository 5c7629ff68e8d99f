"""The method that `auto` runs on a fleet."""

import math
from operator import methodcaller

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_kernels.fleets.annealing import Annealer
from metaheur_kernels.structures.temperature import Temperature
from metaheur_vrp.components import Rebuilding

_STEPS = 200
# Threads all take up the best of their plans this many times in a run.
_SELECTIONS = 20


class SISR(Rebuilding, mh.Method):
    """Take strings of stops out of nearby routes, and put them back, under annealing.

    This is the slack induction by string removals of Christiaens and Vanden Berghe (2020). An
    iteration is 200 such steps on each thread. Without a limit, it makes 400 iterations for 100
    stops, and ten times as many for a hundred times the stops.
    """

    name = "sisr"

    constructor: mh.Spec = mh.slot(mh.Constructor, "savings", help="builds the first plan")
    start: float | None = mh.parameter(
        None,
        "the first temperature, in mean legs: 2.2, or 4.5 with windows",
        minimum=0,
        maximum=1e9,
    )
    end: float = mh.parameter(0.05, "and the last", minimum=0, maximum=1e9)

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return True

    def __call__(self, search: mh.Search) -> None:
        plan = search.start(self.constructor)
        # Windows make a route hard to reshape by small steps, so it needs more heat.
        usual = 4.5 if search.problem.has_windows else 2.2
        temperature = Temperature(usual if self.start is None else self.start, self.end)
        selections = 0
        length = round(40 * math.sqrt(search.problem.size))  # If there is no limit.
        with ThreadPool(search) as threads:
            annealers = [Annealer(*self.context(search.branch())) for _ in range(threads.size)]
            for annealer in annealers:
                annealer.begin(plan)
            for step, _ in enumerate(search.loop(length=length)):
                progress = step / length if search.progress is None else search.progress
                temperature.cool(progress)
                threads.map(methodcaller("anneal", _STEPS, temperature.value, progress), annealers)
                for annealer in annealers:
                    search.report(annealer.best)
                if len(annealers) > 1 and progress * _SELECTIONS > selections + 1:
                    selections += 1
                    leader = min(annealers, key=Annealer.energy)
                    for annealer in annealers:
                        annealer.follow(leader)
