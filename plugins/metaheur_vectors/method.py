"""The method that `auto` runs on a user's own problem."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_kernels.sa.annealing import Annealer

# The budget is cut into at least this many steps, and a step takes this long at most.
_STEPS, _STEP_SECONDS = 500, 0.05
# The share of the budget for the first descent, and of each round for its last.
_OPENING, _QUENCH = 0.01, 0.02
_SCOUTS, _SCOUTS_SHARE = 8, 0.32
# With fewer moves than this for each part of a solution, there is no time for scouts.
_AMPLE_MOVES = 3000
# With this many times the size cubed, one long annealing would gain little from more.
_SPARE_MOVES = 40
# Deltas have many scales if it takes this many times the heat to pass half of them as a tenth.
_MANY_SCALES = 8
_SAMPLE = 300
# Without a limit: the first pass's moves for each part, and the passes without gain to stop after.
_FIRST_PASS, _PATIENCE = 1000, 2


class Round(NamedTuple):
    """One annealing, which lasts until the share `until` of the budget is used."""

    until: float
    #: The shares of the worsening moves that are made, at first and at last.
    start: float
    end: float
    #: Whether it starts from a new solution, rather than from the best.
    fresh: bool = False


def plan(size: int, moves: float, spread: Callable[[], float]) -> list[Round]:
    """Return the rounds for a budget of about this many moves.

    Where `spread()` tells of many scales, the largest freeze early and by chance, so scouts pay.
    """
    start = min(0.3, size**-0.5, moves / size / 1000)
    end = min(start / 8, 0.3 / size)
    if moves < _SPARE_MOVES * size**3 and (moves < _AMPLE_MOVES * size or spread() < _MANY_SCALES):
        return [Round(1, start, end)]
    ends = (_SCOUTS_SHARE * (k + 1) / _SCOUTS for k in range(_SCOUTS))
    return [*(Round(until, 3 * start, end, fresh=True) for until in ends), Round(1, start, end)]


class Reannealing(mh.Method):
    """Short annealings from new solutions, and then a long one from the best of them.

    The short ones, or scouts, start hot and settle the coarse structure of a solution. They are
    left out if time is short, unless the deltas have many scales. The long one starts cool enough
    to keep that structure. As in `sa`, the temperature is steered by the share of worsening moves
    that are made. Each of the `workers` anneals a solution of its own.

    An iteration tries one move for each part of the solution, and at least 1,000. Without a
    limit, it makes passes of doubling length until two in a row gain nothing.
    """

    name = "reannealing"

    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds the new solutions")
    neighbourhood: mh.Spec = mh.slot(
        mh.Neighbourhood, "screened", "own-move", "three-opt", help="the moves"
    )

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return True

    def __call__(self, search: mh.Search) -> None:
        search.start(self.constructor)
        threads = search.workers if getattr(search.problem, "parallel", False) is True else 1
        with ThreadPool(search, threads) as pool:
            own = [search, *(search.branch() for _ in range(1, pool.size))]
            walkers = [_Walker(self, each, search) for each in own]
            if search.limited:
                _anneal(search, pool, walkers)
                return
            moves, failures = _FIRST_PASS * max(10, search.problem.size), 0
            while failures < _PATIENCE and not search.stopped:
                before = search.best_cost
                with search.stage(evaluations=moves):
                    _anneal(search, pool, walkers)
                moves, failures = 2 * moves, 0 if search.best_cost < before else failures + 1


def _anneal(search: mh.Search, pool: ThreadPool, walkers: list["_Walker"]) -> None:
    """Follow the plan to the end of the budget."""
    budget, present = _Budget(search, len(walkers)), None
    for _, (stage, share) in zip(search.loop(), _schedule(budget, walkers[0]), strict=False):
        if stage is not present:
            present = stage
            for walker in walkers:
                walker.begin(stage)
        acceptance = stage.start ** (1 - share) * stage.end**share if share < 1 - _QUENCH else 0
        moved = pool.map(budget.step(acceptance), walkers)
        for walker in walkers[1:]:
            if walker.search.best_cost < search.best_cost:
                search.report(walker.search.best())
        if not any(moved):
            return


def _schedule(budget: "_Budget", walker: "_Walker") -> Iterator[tuple[Round, float]]:
    """Yield for each step its round, and how far on that is."""
    descent = Round(_OPENING, 0, 0)
    yield descent, 0
    while budget.used() < _OPENING:
        yield descent, 0
    began = _OPENING
    for stage in plan(budget.search.problem.size, budget.expected_moves(), walker.spread):
        while (used := budget.used()) < stage.until or stage.until == 1:
            yield stage, (used - began) / (stage.until - began)
        began = stage.until


class _Budget:
    """The limits of a search, as steps for some walkers."""

    def __init__(self, search: mh.Search, walkers: int) -> None:
        self.search, self.walkers = search, walkers
        self.time_limit, self.evaluations = search.seconds_left, search.evaluations
        self.moves, self.seconds = max(1000, search.problem.size), math.inf
        self.iterations = search.iterations_left
        self.first = search.progress or 0.0  # A run that is resumed has used some already.
        self.counted = search.evaluations_left is not None or search.iterations_left is not None
        if search.evaluations_left is not None and search.iterations_left is None:
            self.moves = 1 + min(search.evaluations_left // _STEPS // walkers, 50 * self.moves)
        elif not self.counted:
            self.moves, self.seconds = 2**62, min(self.time_limit / _STEPS, _STEP_SECONDS)

    def used(self) -> float:
        used = self.search.progress or 0.0
        if self.iterations and self.search.evaluations_left is not None:  # Either may end first.
            used = max(used, 1 - (self.search.iterations_left or 0) / self.iterations)
        if self.counted and 0 < self.time_limit < math.inf:
            # Time may run out before the count does. A run that ends in its first half repeats.
            return max(used, 1 - 2 * self.search.seconds_left / self.time_limit)
        return used

    def expected_moves(self) -> float:
        """Return how many moves each walker will try in all, at the pace so far."""
        made = max(1, self.search.evaluations - self.evaluations) / self.walkers
        return made / max(self.used() - self.first, 1e-9)

    def step(self, acceptance: float) -> Callable[["_Walker"], bool]:
        left = self.search.evaluations_left
        moves = self.moves if left is None else min(self.moves, max(1, left // self.walkers))
        return lambda walker: walker.step(acceptance, moves, self.seconds)


class _Walker:
    """One thread's solution, and what anneals it."""

    def __init__(self, method: Reannealing, search: mh.Search, whole: mh.Search) -> None:
        self.search, self.whole = search, whole
        self.construct = search.constructor(method.constructor)
        self.around = search.bind(mh.Neighbourhood, method.neighbourhood)
        self.solution: Any = None

    def begin(self, stage: Round) -> None:
        self.solution = self.construct() if stage.fresh else self.whole.best()
        self.search.report(self.solution)
        self.annealer, self.calibrated = Annealer(self.search), False

    def spread(self) -> float:
        """Return the ratio of the temperatures that pass a half and a tenth of the rises."""
        temperatures = []
        for share in (0.5, 0.1):
            self.annealer.acceptance = share
            self.annealer.calibrate(self.around(self.solution), 3 * _SAMPLE)
            temperatures.append(self.annealer.temperature)
        return temperatures[0] / temperatures[1] if temperatures[1] else 1

    def step(self, acceptance: float, moves: int, seconds: float) -> bool:
        """Try some moves, and return whether the solution has any."""
        annealer = self.annealer
        annealer.acceptance = acceptance
        if not acceptance:
            annealer.temperature = 0
        elif not self.calibrated:
            annealer.calibrate(self.around(self.solution), min(_SAMPLE, moves), seconds)
            self.calibrated = annealer.temperature > 0  # A small sample may hold no rise.
            moves -= min(_SAMPLE, moves)
        return annealer.anneal(self.around(self.solution), moves, seconds)
