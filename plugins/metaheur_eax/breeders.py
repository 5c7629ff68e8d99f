"""Two ways to run generations: through the toolbox, or whole in kernels and threads."""

from collections.abc import Callable
from typing import Any

import metaheur as mh
from metaheur.deap import Individual, Toolbox, evaluate
from metaheur.search.threads import ThreadPool
from metaheur_kernels.eax import EdgeAssembly


class OnToolbox:
    """Calls the toolbox for everything. A child replaces its first parent unless it is worse."""

    def __init__(self, search: mh.Search, toolbox: Toolbox, kernel: EdgeAssembly) -> None:
        self._problem, self._search, self._toolbox = search.problem, search, toolbox
        self._kernel = kernel

    def populate(self, count: int, seconds: float) -> list[mh.Tour]:
        """Return up to `count` new local optima, or as many as `seconds` allow."""
        tours, deadline = [], self._search.elapsed + seconds
        for member in self._toolbox.population(count):
            tours.append(self._evaluated(self._toolbox.improve(member)[0]).solution(self._problem))
            if self._search.elapsed > deadline:
                break
        return tours

    def begin(self, tours: list[mh.Tour], blocks: bool) -> None:
        """Start a stage with this population."""
        self._kernel.blocks = blocks

    def generation(self, tours: list[mh.Tour]) -> int:
        """Change the population by one generation, and return how many members gained."""
        toolbox, gains = self._toolbox, 0
        self._kernel.count(tours)  # The user's operators do not keep the edge counts.
        chosen = toolbox.select([Individual.of(self._problem, tour) for tour in tours], len(tours))
        members = list(chosen)
        for i in range(len(members) if len(members) > 1 else 0):
            if self._search.halted:
                break
            first, second = members[i], members[(i + 1) % len(members)]
            child = toolbox.mate(toolbox.clone(first), toolbox.clone(second))[0]
            child = self._evaluated(toolbox.mutate(child)[0])
            gains += child.fitness.values < first.fitness.values
            if child.fitness.values <= first.fitness.values:
                members[i] = child
        tours[:] = (member.solution(self._problem) for member in members)
        return gains

    def _evaluated(self, member: Any) -> Any:
        return evaluate(self._toolbox, [member])[0]


class InKernels:
    """The same with the stock operators. Each thread mates its share of the members."""

    def __init__(
        self,
        search: mh.Search,
        pool: ThreadPool,
        kernel: Callable[[mh.Search], EdgeAssembly],
        newcomer: Callable[[mh.Search], Callable[[], mh.Tour]],
    ) -> None:
        self._search, self._pool = search, pool
        searches = [search, *(search.branch() for _ in range(pool.size - 1))]
        self._kernels = [kernel(each) for each in searches]
        self._newcomers = [newcomer(each) for each in searches]

    def populate(self, count: int, seconds: float) -> list[mh.Tour]:
        """Return up to `count` new local optima, or as many as `seconds` allow."""
        clock, deadline = self._search.clock, self._search.elapsed + seconds

        def share(thread: int) -> list[mh.Tour]:
            tours = []
            for _ in range(thread, count, self._pool.size):
                if clock.over or clock.elapsed > deadline:
                    break
                tours.append(self._newcomers[thread]())
            return tours

        return [tour for tours in self._pool.map(share, range(self._pool.size)) for tour in tours]

    def begin(self, tours: list[mh.Tour], blocks: bool) -> None:
        """Start a stage with this population."""
        for kernel in self._kernels:
            kernel.blocks = blocks
            kernel.count(tours)

    def generation(self, tours: list[mh.Tour]) -> int:
        """Change the population by one generation, and return how many members gained."""
        kernels = self._kernels
        self._search.rng.shuffle(tours)

        def share(thread: int) -> int:
            return kernels[thread].generation(tours[thread :: len(kernels)])

        gains = sum(self._pool.map(share, range(len(kernels))))
        for kernel in kernels:
            for other in kernels:
                if other is not kernel:
                    kernel.catch_up(other)
        return gains
