"""Island models: methods that run side by side, and pass one another their best solutions."""

import dataclasses
from typing import Any, Literal

import metaheur as mh
from metaheur.parallel import Job, open_pool
from metaheur_islands.island import Epoch, Island, evolve

_PATIENCE = 10


class Islands(mh.Method):
    """Run methods side by side, on processes or a cluster, with migration between epochs.

    An iteration is an epoch. An island keeps its population from one to the next, and a migrant
    takes the place of its worst member. `workers` is the number of local processes. Without a
    limit, it stops after ten epochs without a new best.
    """

    name = "islands"

    methods: Any = mh.slot(mh.Method, "gils", many=True, help="given to the islands in turn")
    islands: int | None = mh.parameter(
        None, "how many; by default 4, or one for each method if more", minimum=1, maximum=10000
    )
    interval: int = mh.parameter(20, "an island's iterations in an epoch", minimum=1)
    topology: Literal["ring", "best"] = mh.parameter(
        "ring", "an island receives its neighbour's best, or the best of all"
    )
    executor: Any = mh.parameter(None, "a concurrent.futures.Executor or a Dask client")
    scheduler: str | None = mh.parameter(None, "the address of a Dask scheduler")

    def identity(self) -> Any:
        """Return what decides the result: not where it runs."""
        return self.methods, self.islands, self.interval, self.topology

    def __call__(self, search: mh.Search) -> None:
        problem = search.problem
        start = [problem.decode(search.best())] if search.has_solution else []
        count = self.islands or max(4, len(self.methods))
        islands = [Island(self.methods[i % len(self.methods)], start) for i in range(count)]
        search.start()  # In case a limit comes before any island has a solution.
        with open_pool(min(search.workers, count), self.executor, self.scheduler) as pool:
            for _ in search.loop(patience=_PATIENCE):
                epochs = [Epoch.of(search, island, self.interval) for island in islands]
                places = {Job(evolve, problem, epoch): i for i, epoch in enumerate(epochs)}
                for job, island, error in pool.run(places):
                    if error is not None:
                        raise error
                    islands[places[job]] = island
                    if search.halted:
                        break
                reached = [island for island in islands if island.members]
                if reached:
                    best = min(reached, key=lambda island: island.cost)
                    search.report(problem.solution(best.members[0]))
                    islands = self._migrate(islands, best)

    def _migrate(self, islands: list[Island], best: Island) -> list[Island]:
        ring = self.topology == "ring"
        return [
            _receive(island, islands[i - 1] if ring else best) for i, island in enumerate(islands)
        ]


def _receive(island: Island, source: Island) -> Island:
    if not source.members or source.members[0] in island.members:
        return island
    return dataclasses.replace(island, migrant=source.members[0])


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `islands`."""
    return [Islands]
