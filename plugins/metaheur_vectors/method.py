"""The method that `auto` runs on a user's own problem."""

import math

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_vectors._annealing import Annealing
from metaheur_vectors._trials import Trials

# The shares of the budget for the first descent, for iterated descent, and for a trial annealing.
_DESCENT, _ITERATED, _TRIAL = 0.03, 0.02, 0.03
# The trials end at this share of the budget, or at the second where restarts pay.
_TRIALS_END, _RESTARTS_END = 0.1, 0.36
# The share of what is left that annealing gets after it has lost the trials.
_SECOND_CHANCE = 0.25
_REHEATING = 3
# The greatest factor between two temperatures that trials can be trusted to measure.
_WIDEST = 150
# In moves for each position: the least for a trial, for any annealing, and for a run with trials.
_TRIAL_MOVES, _TINY, _SHORT = 30, 20, 250
# An annealing accepts at most this share of the worsening moves, and at least this many in all.
_HOTTEST, _FEWEST_RISES = 0.3, 3
# Without a limit: the first pass's moves for each part, and the passes without gain to stop after.
_FIRST_PASS, _PATIENCE = 1000, 2


class Reannealing(mh.Method):
    """Try iterated descent and annealing, and give the rest of the budget to the better one.

    It starts with a descent. Then it makes a short run of `ils`, and short annealings from
    new solutions, which also show at which temperatures the problem gains. On a small budget it
    skips the trials. `result.chosen` says what it did. Each of the `workers` anneals a solution of
    its own. Without a limit, it makes passes of doubling length until two in a row gain nothing.
    """

    name = "reannealing"

    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds the new solutions")
    neighbourhood: mh.Spec = mh.slot(
        mh.Neighbourhood, "screened", "own-move", "three-opt", help="the moves of the annealing"
    )

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return True

    def __call__(self, search: mh.Search) -> None:
        search.start(self.constructor)
        if search.limited:
            self._spend_budget(search)
            return
        moves, failures = _FIRST_PASS * max(10, search.problem.size), 0
        while failures < _PATIENCE and not search.stopped:
            before = search.best_cost
            with search.stage(evaluations=moves):
                self._spend_budget(search)
            moves, failures = 2 * moves, 0 if search.best_cost < before else failures + 1

    def _spend_budget(self, search: mh.Search) -> None:
        problem, evaluations = search.problem, search.evaluations
        simplest_moves_first = "vnd" if "vnd" in problem.defaults else None
        search.chosen = "a descent"
        with search.portion(_DESCENT):
            solution = search.start()
            search.local_search(simplest_moves_first)(solution)
            search.report(solution)
        # How many moves the whole budget holds, at the pace so far.
        moves = (1 + search.evaluations - evaluations) / max(search.progress or 0, 1e-9)
        if search.stopped:
            return
        if moves < _TINY * problem.size:
            search.chosen = "iterated descent, as the budget is too small for annealing"
            search.run(mh.component("method", "ils", local_search=simplest_moves_first))
            return
        parallel = search.workers > 1 and getattr(problem, "parallel", False) is True
        with ThreadPool(search, search.workers if parallel else 1) as pool:
            annealing = Annealing(search, pool, self.constructor, self.neighbourhood)
            if moves < _SHORT * problem.size:
                search.chosen = "one annealing, as the budget is too small for trials"
                hot = min(_HOTTEST, moves / problem.size / 1000)
                annealing.steer(hot, min(hot / 10, _FEWEST_RISES / moves))
            else:
                _race(search, annealing, moves)


def _race(search: mh.Search, annealing: Annealing, moves: float) -> None:
    search.chosen = "trials of iterated descent and annealing"
    trials = Trials(search.problem.size, descended=search.best_cost)
    with search.portion(_ITERATED):
        search.run("ils")
    iterated = search.best_cost
    if not _run_trials(search, annealing, trials, moves):
        return

    if trials.lose_to(iterated):  # They were short, and annealing gains more from a longer run.
        hot, warm, _ = trials.temperatures()
        with search.portion(_SECOND_CHANCE):
            annealing.cool(hot, warm)
        if search.best_cost >= iterated:
            search.chosen = "iterated descent, which beat annealing in short trials"
            search.run("ils")
            return
    _anneal_long(search, annealing, trials)


def _anneal_long(search: mh.Search, annealing: Annealing, trials: Trials) -> None:
    """Cool down to `warm`. Then reheat the best solution a little, and cool it faster."""
    hot, warm, cold = trials.temperatures()
    reheated = _REHEATING * warm
    if hot > _WIDEST * cold:  # Gains go on over many scales, and the trials found no end to them.
        search.chosen = f"annealing from temperature {hot:.2g} down"
        with search.portion(1 / 3):
            annealing.cool(hot, warm)
        annealing.steer(trials.share_at(reheated), trials.share_at(0) / 10)
        return
    search.chosen = f"annealing from temperature {hot:.2g} to {cold:.2g}"
    if warm > cold:
        above, below = math.log(hot / warm), math.log(reheated / cold) / 2
        with search.portion(above / (above + below)):
            annealing.cool(hot, warm)
        hot = reheated
    annealing.cool(hot, cold)


def _run_trials(search: mh.Search, annealing: Annealing, trials: Trials, moves: float) -> bool:
    """Anneal new solutions briefly, and return whether the search can go on."""
    size = search.problem.size
    share, end = max(_TRIAL, _TRIAL_MOVES * size / moves), _TRIALS_END
    while not search.stopped:
        used = search.progress or 0
        if trials.runs and used >= end:
            return True
        with search.portion(share / max(share, 1 - used)):
            steps = annealing.steer(_HOTTEST, _HOTTEST / max(30, size), fresh=True)
        if not steps:  # No move worsens, or the budget has no room for a step.
            search.chosen = "iterated descent, as annealing found no temperature"
            search.run("ils")
            break
        trials.runs.append(steps)
        if trials.restarts_pay(moves):
            end = _RESTARTS_END
    return False
