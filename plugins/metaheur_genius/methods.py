"""GENIUS, and G+VNS."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Self

import metaheur as mh
from metaheur_genius.components import GENI, P_HELP, US


class _FromGENI(mh.Method):
    """A method whose GENI and US take its own `p`, unless they were configured apart."""

    problem_type = mh.TSP

    p: int = mh.parameter(6, P_HELP, minimum=1, maximum=50)
    constructor: mh.Spec = mh.slot(mh.Constructor, "geni", help="builds the tour")

    def fitted(self, problem: mh.Problem, settings: Mapping[str, Any] | None = None) -> Self:
        p = (settings or {}).get("p", self.p)
        parts: dict[str, Any] = {"constructor": GENI, "local_search": US}
        unset = {key: part(p=p) for key, part in parts.items() if getattr(self, key, 0) is None}
        return mh.Method.fitted(dataclasses.replace(self, **unset), problem, settings)


class Genius(_FromGENI):
    """GENIUS: build a tour with GENI, then improve it with US. That is its one iteration."""

    name = "genius"

    local_search: mh.Spec = mh.slot(mh.LocalSearch, "us", help="improves the tour")

    def __call__(self, search: mh.Search) -> None:
        tour = search.start(self.constructor)
        for _ in search.loop():
            search.local_search(self.local_search)(tour)
            search.report(tour)
            break


class GeniusVNS(_FromGENI):
    """G+VNS: from GENI's tour, run US with p = 2, 3, ..., and go back to 2 after each gain.

    Each run of US goes on from the tour where the one before ended, which need not be the
    best. An iteration is one such run. It ends by itself when the largest p fails. The logbook
    has each run's `p`, the `cost` of its best tour, and how many times it `restrung` a city.
    """

    name = "genius-vns"

    k_max: int | None = mh.parameter(
        None, "the largest p for US; by default p / 2 + 1", minimum=2, maximum=50
    )

    def objection(self, problem: mh.TSP) -> str | None:
        return US().objection(problem)

    def __call__(self, search: mh.Search) -> None:
        tour = search.start(self.constructor)
        k_max = self.k_max or max(2, self.p // 2 + 1)
        descents = {k: US(p=k).bind(search) for k in range(2, k_max + 1)}
        k = 2
        for _ in search.loop():
            us = descents[k]
            before = us.restrung
            us(tour)
            search.log(p=k, cost=tour.cost, restrung=us.restrung - before)
            k = 2 if search.report(tour) else k + 1
            us.resume(tour)
            if k > k_max:
                break
