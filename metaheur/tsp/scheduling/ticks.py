"""Put a timetable into the whole ticks that the kernels count in."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaheur.tsp.scheduling.precedence import Pairs, essential, ranks
from metaheur.tsp.scheduling.timetable import Timetable
from metaheur_kernels.scheduling.rules import LARGEST_TOTAL, NEVER, Rules

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP


def rules_for(problem: TSP, times: Timetable, pairs: Pairs) -> Rules:
    """Return the rules that the kernels search under.

    A tick is the smallest power of two that cannot overflow. Times are rounded down, so no route
    that is on time looks late.
    """
    opens = np.maximum(times.earliest - times.departure, 0)
    closes = np.maximum(times.deadlines - times.departure, opens)
    # Any leg that takes longer than the last window is open makes every later one late.
    horizon = float(closes[np.isfinite(closes)].max(initial=0))
    # The span leaves out costs that dwarf the others. Such a leg gets the time of n others.
    span = problem.metric.span * (problem.n if problem.metric.forbids else 1)
    longest = min(span * times.pace, 2 * horizon or math.inf)
    step = float(opens.max() + times.service.max()) + longest
    scale = 2.0 ** math.floor(math.log2(LARGEST_TOTAL / 2 / problem.size / max(step, 1e-100)))

    def ticks(values: NDArray[np.float64], extra: int) -> NDArray[np.int64]:
        whole = (np.minimum(values, NEVER / scale) * scale).astype(np.int64)
        return whole if problem.closed else np.append(whole, extra)

    depot = (problem.constraints.start or 0) if problem.closed else problem.n
    return Rules(
        problem.costs,
        depot,
        ticks(opens, 0),
        ticks(closes, NEVER),
        ticks(times.service, 0),
        scale * times.pace,
        int(longest * scale),
        essential(problem, pairs),
        ranks(problem),
    )
