"""The general scheme of VNS, with the variants that the paper lists."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

import metaheur as mh
from metaheur_kernels.rng import Rng

_DEFAULT_K_MAX = 10


class VNS(mh.Method):
    """Variable neighbourhood search: shake harder after each failure, and gently after a gain.

    Neighbourhood k is the k-th perturbation. Past the end of the list it starts over, with each
    applied twice, then three times, and so on. An iteration is one decision to move or stay.
    """

    name = "vns"

    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds the first solution")
    perturbation: Any = mh.slot(mh.Perturbation, many=True, help="one, or a list of them")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, help="descends after a shake; vnd has several")
    acceptance: mh.Spec = mh.slot(mh.Acceptance, "better", help="always makes it descent-ascent")
    k_max: int | None = mh.parameter(
        None, "the last neighbourhood: by default the list's length, or 10 for one", minimum=1
    )
    k1: int = mh.parameter(1, "the first neighbourhood", minimum=1)
    k_step: int = mh.parameter(1, "how far k rises after a failure", minimum=1)
    repeats: int = mh.parameter(1, "failures in a neighbourhood before k rises", minimum=1)
    random_steps: bool = mh.parameter(False, "draw k1 and k_step from 1 to k_max / 4 each time")
    shakes: int = mh.parameter(1, "descend from the best of this many shakes", minimum=1)
    strategy: Literal["first", "best"] = mh.parameter(
        "first", "best tries every neighbourhood before it moves"
    )

    def __call__(self, search: mh.Search) -> None:
        solution = search.start(self.constructor)
        shake = self._shaker(search)
        improve = search.local_search(self.local_search)
        accept = search.acceptance(self.acceptance)

        def explore(k: int) -> None:
            _best_of(search, solution, lambda each: shake(solution, each), [k] * self.shakes)
            improve(solution)
            search.report(solution)

        improve(solution)
        search.report(solution)
        solution.commit()
        ks = self._rising(search.rng)
        for _ in search.loop():
            current_cost = solution.cost
            if self.strategy == "best":
                _best_of(search, solution, explore, list(self._one_pass(search.rng)))
            else:
                explore(next(ks))
            if solution.cost < current_cost:
                ks = self._rising(search.rng)
            if accept(solution, current_cost):
                solution.commit()
            else:
                solution.rollback()

    @property
    def _last(self) -> int:
        listed = len(self.perturbation)
        return self.k_max or (listed if listed > 1 else max(_DEFAULT_K_MAX, self.k1))

    def _shaker(self, search: mh.Search) -> Callable[[Any, int], None]:
        if self.k1 > self._last:
            raise mh.InputError(f"vns: k1 is {self.k1}, which is past k_max, {self._last}")
        perturbations = [search.perturbation(each) for each in self.perturbation]

        def shake(solution: Any, k: int) -> None:
            rounds, index = divmod(k - 1, len(perturbations))
            for _ in range(rounds + 1):
                perturbations[index](solution)

        return shake

    def _one_pass(self, rng: Rng) -> Iterator[int]:
        def step(fixed: int) -> int:
            return rng.randint(1, max(1, self._last // 4)) if self.random_steps else fixed

        k = step(self.k1)
        while k <= self._last:
            yield from [k] * self.repeats
            k += step(self.k_step)

    def _rising(self, rng: Rng) -> Iterator[int]:
        """Yield the neighbourhoods to try for as long as they fail."""
        while True:
            yield from self._one_pass(rng)


def _best_of(search: mh.Search, solution: Any, trial: Callable[[int], None], ks: list[int]) -> None:
    """Make the trial for each k from the committed state, and end in the cheapest outcome."""
    if len(ks) == 1:
        trial(ks[0])
        return
    best = None
    for k in ks:
        solution.rollback()
        trial(k)
        if best is None or solution.cost < best.cost:
            best = solution.snapshot()
        if search.halted:
            break
    solution.restore(best)
