"""Island models: methods that run side by side, and pass one another their best solutions."""

import dataclasses
from typing import Any, Literal

import metaheur as mh
from metaheur.parallel import open_pool
from metaheur_islands._epochs import Epochs
from metaheur_islands.island import Island

_PATIENCE = 10


class Islands(mh.Method):
    """Run methods side by side, on processes or a cluster, with migration between epochs.

    An iteration is an epoch. An island keeps its population from one to the next, and a migrant
    takes the place of its worst member. `workers` is the number of local processes. Without a
    limit, it stops after ten epochs without a new best. A limit on evaluations is for all the
    islands together.

        mh.solve(problem, "islands", methods=["dpx", "gils"], time_limit=10, workers=4)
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

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return problem.counts_evaluations or all(
            isinstance(each, mh.Method) and each.counts_evaluations(problem)
            for each in self.methods
        )

    def __getstate__(self) -> dict[str, Any]:
        # A Dask client cannot travel to a worker, but the address of its scheduler can.
        address = getattr(getattr(self.executor, "scheduler", None), "address", None)
        return vars(self) | ({"executor": None, "scheduler": address} if address else {})

    def __call__(self, search: mh.Search) -> None:
        problem = search.problem
        start = [problem.decode(search.best())] if search.has_solution else []
        count = self.islands or max(4, len(self.methods))
        islands = [Island(self.methods[i % len(self.methods)], start) for i in range(count)]
        search.start()  # In case a limit comes before any island has a solution.
        workers = min(search.workers, count)
        with open_pool(workers, self.executor, self.scheduler) as pool:
            epochs = Epochs(search, pool, self.interval)
            epochs.prepare(workers)
            for _ in search.loop(patience=_PATIENCE):
                islands = epochs.run(islands)
                if reached := [island for island in islands if island.members]:
                    best = min(reached, key=lambda island: island.cost)
                    if best.cost < search.best_cost:
                        search.report(problem.solution(best.members[0]))
                    islands = self._migrate(islands, best)
            epochs.warn_if_idle()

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
