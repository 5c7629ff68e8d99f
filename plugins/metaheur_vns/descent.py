"""Variable neighbourhood descent."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, Self

import metaheur as mh


class VND(mh.LocalSearch):
    """Try several local searches in turn, and go back to the first after each gain.

    A problem can name its own under "vnd" in its `defaults`.
    """

    name = "vnd"

    local_searches: Any = mh.slot(
        mh.LocalSearch, "two-opt", "or-opt", "three-opt", many=True, help="the cheapest first"
    )

    def fitted(self, problem: mh.Problem, settings: Mapping[str, Any] | None = None) -> Self:
        if not self.local_searches and "vnd" in problem.defaults:
            self = dataclasses.replace(self, local_searches=problem.defaults["vnd"])
        return mh.LocalSearch.fitted(self, problem, settings)

    def bind(self, search: mh.Search) -> Callable[[Any], None]:
        descents = [search.local_search(each) for each in self.local_searches]

        def improve(solution: Any) -> None:
            k = 0
            while k < len(descents):
                before = solution.cost
                descents[k](solution)
                k = 0 if k > 0 and solution.cost < before else k + 1

        return improve
