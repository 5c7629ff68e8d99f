"""Variable neighbourhood descent."""

from collections.abc import Callable
from typing import Any

import metaheur as mh


class VND(mh.LocalSearch):
    """Try several local searches in turn, and go back to the first after each gain."""

    name = "vnd"

    local_searches: Any = mh.slot(
        mh.LocalSearch, "two-opt", "or-opt", "three-opt", many=True, help="the cheapest first"
    )

    def bind(self, search: mh.Search) -> Callable[[Any], None]:
        descents = [search.local_search(each) for each in self.local_searches]

        def improve(solution: Any) -> None:
            k = 0
            while k < len(descents):
                before = solution.cost
                descents[k](solution)
                k = 0 if k > 0 and solution.cost < before else k + 1

        return improve
