"""The method that `auto` runs on a fleet."""

import math
from operator import methodcaller

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_kernels.fleets.annealing import Annealer
from metaheur_kernels.fleets.plan import Plan
from metaheur_kernels.structures.temperature import Temperature
from metaheur_vrp.components import Rebuilding
from metaheur_vrp.model import VRP

_STEPS = 200
# Threads all take up the best of their plans this many times in a run.
_SELECTIONS = 20
# Short annealings from the first plan. Where they are made, they take half of the budget.
_TRIALS = 10


class SISR(Rebuilding, mh.Method):
    """Take strings of stops out of nearby routes, and put them back, under annealing.

    This is the slack induction by string removals of Christiaens and Vanden Berghe (2020). An
    iteration is 200 such steps on each thread. Without a limit, it makes 360 iterations for 100
    stops, or 240 if they have times, and ten times as many for 10,000. If driving is free, as in
    orienteering, half of a limit goes to short annealings, and the rest to the best of them.
    """

    name = "sisr"

    constructor: mh.Spec = mh.slot(mh.Constructor, "savings", help="builds the first plan")
    start: float | None = mh.parameter(
        None, "the first temperature, in mean legs: 2, or 4.5 with windows", minimum=0, maximum=1e9
    )
    end: float | None = mh.parameter(
        None, "and the last: 0.1, or 0.04 with windows", minimum=0, maximum=1e9
    )

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return True

    def __call__(self, search: mh.Search) -> None:
        plan = search.start(self.constructor)
        if search.limited and not any(each.unit_cost for each in search.problem.vehicles):
            # Where only prizes count, chance decides early which regions are served.
            for done in range(_TRIALS):
                with search.portion(1 / (2 * _TRIALS - done)):
                    self._anneal(search, plan)
            plan = search.best()  # Halfway through, it is too cool to leave this one's regions.
        self._anneal(search, plan)

    def _anneal(self, search: mh.Search, plan: Plan) -> None:
        temperature, selections = self._temperature(search.problem), 0
        # If there is no limit. A step takes longer where it has times to follow.
        usual = 36 if search.problem.times is None else 24
        length = round(usual * math.sqrt(search.problem.size))
        with ThreadPool(search) as threads:
            annealers = [Annealer(*self.context(search.branch())) for _ in range(threads.size)]
            for annealer in annealers:
                annealer.begin(plan)
            for step, _ in enumerate(search.loop(length=length)):
                progress = step / length if search.progress is None else search.progress
                # A tight fleet needs heat to find any plan, so until then it cools late.
                temperature.cool(progress**4 if annealers[0].best.violation else progress)
                threads.map(methodcaller("anneal", _STEPS, temperature.value, progress), annealers)
                for annealer in annealers:
                    search.report(annealer.best)
                if len(annealers) > 1 and progress * _SELECTIONS > selections + 1:
                    selections += 1
                    leader = min(annealers, key=Annealer.energy)
                    for annealer in annealers:
                        annealer.follow(leader)

    def _temperature(self, problem: VRP) -> Temperature:
        # Windows make a route hard to reshape by small steps, so it needs more heat.
        start, end = (4.5, 0.04) if problem.has_windows else (2, 0.1)
        return Temperature(
            start if self.start is None else self.start, end if self.end is None else self.end
        )
