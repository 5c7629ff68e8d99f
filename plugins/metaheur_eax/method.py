"""The genetic algorithm around the edge assembly crossover."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import metaheur as mh
from metaheur.deap import Individual, Operators, PopulationMethod, Toolbox, record_costs
from metaheur.search.threads import ThreadPool
from metaheur.tsp import CandidateRule, candidates
from metaheur_eax.breeders import InKernels, OnToolbox
from metaheur_eax.crossovers import CANDIDATES_HELP, CHILDREN_HELP
from metaheur_kernels.eax import EdgeAssembly

# With fewer members than this for each, threads cost more than they bring.
_MEMBERS_A_THREAD = 4
# A stage also ends after this many generations in a row in which no member gains.
_STALLED_GENERATIONS = 3
# Of the time that a run has, new members take at most the first share, and in the last the
# population shrinks.
_START_SHARE, _HURRY_SHARE = 0.55, 0.2


class EAX(PopulationMethod):
    """A GA in which each tour takes a few edges from another, at the least cost in diversity.

    A run has two stages: single AB-cycles until the best stagnates, then blocks of them. The
    best tour of earlier runs joins for the second. An iteration is a generation.
    """

    name = "eax"
    problem_type = mh.TSP

    population: int = mh.parameter(100, "its members", minimum=2, maximum=100000)
    children: int = mh.parameter(30, CHILDREN_HELP, minimum=1, maximum=10000)
    exchanges: int = mh.parameter(
        1, "E-sets taken in one mating; more is quicker on large tours", minimum=1, maximum=10000
    )
    patience: int = mh.parameter(30, "generations without a better best end a stage", minimum=1)
    runs: int | None = mh.parameter(
        None, "by default it restarts until a limit, and without one runs once", minimum=1
    )
    constructor: mh.Spec = mh.slot(mh.Constructor, "random-greedy", help="builds members")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, "three-opt", help="improves new members")
    candidates: mh.Spec = mh.slot(CandidateRule, help=CANDIDATES_HELP)
    tolerance: float = mh.parameter(
        0.0, "a stage ends when 3 generations gain less of the mean cost", minimum=0, maximum=1
    )

    def operators(self, search: mh.Search) -> Mapping[str, Any]:
        ours = Operators(search)
        search.start(self.constructor)  # From here on, the time limit counts.
        kernel, individual = self._kernel(search), ours.individual(self.constructor)

        def population(n: int) -> list[Individual]:
            return [individual() for _ in range(n) if not search.halted]

        def select(population: Sequence[Any], count: int) -> list[Any]:
            shuffled = list(population)
            search.rng.shuffle(shuffled)
            return shuffled[:count]

        def mate(first: Any, second: Any) -> tuple[Any, Any]:
            tour = ours.solution(first)
            kernel.mate(tour, ours.solution(second))
            ours.store(first, tour)
            return first, second

        return {
            "population": population,
            "improve": ours.improve(self.local_search),
            "clone": Individual.clone,
            "evaluate": ours.evaluate,
            "select": select,
            "mate": mate,
            "mutate": lambda individual: (individual,),  # The algorithm has no mutation.
        }

    def evolve(self, toolbox: Toolbox, search: mh.Search) -> None:
        tours = [member.copy() for member in itertools.islice(search.members, self.population)]
        runs = self.runs or (math.inf if search.limited else 1)
        with ThreadPool(search, self.population // _MEMBERS_A_THREAD) as pool:
            breeder: Any = (
                OnToolbox(search, toolbox, self._kernel(search))
                if toolbox.changed()
                else InKernels(search, pool, self._kernel, self._newcomer)
            )
            for run in itertools.count(1):
                elite, seconds = search.best(), search.seconds_left
                tours += breeder.populate(self.population - len(tours), _START_SHARE * seconds)
                search.members = tours
                self._stage(search, breeder, tours, False, seconds)
                if tours and not search.stopped:
                    worst = max(range(len(tours)), key=lambda i: tours[i].cost)
                    tours[worst] = min(tours[worst], elite, key=lambda tour: tour.cost)
                    self._stage(search, breeder, tours, True, seconds)
                if run >= runs or search.stopped:
                    return
                tours = []

    def _stage(
        self, search: mh.Search, breeder: Any, tours: list[mh.Tour], blocks: bool, seconds: float
    ) -> None:
        for tour in tours:
            search.report(tour)
        if search.stopped:
            return
        breeder.begin(tours, blocks)
        least, idle, stalled, means = math.inf, 0, 0, []
        for _ in search.loop(length=2**62):
            stalled = 0 if breeder.generation(tours) else stalled + 1
            costs = [tour.cost for tour in tours]
            idle = 0 if min(costs) < least else idle + 1
            least = min(least, *costs)
            search.report(tours[costs.index(min(costs))])
            record_costs(search, costs, blocks=blocks)
            means.append(sum(costs) / len(costs))
            if idle >= self.patience or stalled >= _STALLED_GENERATIONS or self._is_flat(means):
                return
            if 0 < seconds < math.inf and self._thin_out(tours, search.seconds_left / seconds):
                breeder.begin(tours, blocks)

    def _is_flat(self, means: list[float]) -> bool:
        if not self.tolerance or len(means) <= _STALLED_GENERATIONS:
            return False
        return means[-1 - _STALLED_GENERATIONS] - means[-1] < self.tolerance * abs(means[-1])

    def _thin_out(self, tours: list[mh.Tour], time_left: float) -> bool:
        """Drop the worst as the time runs out: a run that is cut off has nothing to show."""
        room = max(_MEMBERS_A_THREAD, self.population * time_left / _HURRY_SHARE)
        if room > 0.8 * len(tours):
            return False
        tours[:] = sorted(tours, key=lambda tour: tour.cost)[: math.ceil(room)]
        return True

    def _kernel(self, search: mh.Search) -> EdgeAssembly:
        lists = candidates(search, self.candidates)
        return search.shared(
            (EdgeAssembly, search.rng, lists, self.children, self.exchanges),
            lambda: EdgeAssembly(lists, search.clock, search.rng, self.children, self.exchanges),
        )

    def _newcomer(self, search: mh.Search) -> Callable[[], mh.Tour]:
        construct = search.constructor(self.constructor)
        improve = search.local_search(self.local_search)

        def newcomer() -> mh.Tour:
            tour: mh.Tour = construct()
            improve(tour)
            return tour.copy()  # Without the journal of the descent, which is large.

        return newcomer
