"""The loop of large neighbourhood search, and its step as a perturbation."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, Self

import metaheur as mh

# A repair changes many parts at once, so it needs hotter annealing than a kick in `ils` does.
_TOUR_HEAT = {"temperature": 2, "cooling": 0.05}
_OTHER_HEAT = {"temperature": 0.3}


class _Operators(mh.Component[Any]):
    """The slots that the method and the perturbation share."""

    destroy: Any = mh.slot(
        mh.Destroy, "string", "radial", "random", many=True, help="choose the parts to take out"
    )
    repair: Any = mh.slot(mh.Repair, "greedy", "regret", many=True, help="put them back")

    def fitted(self, problem: mh.Problem, settings: Mapping[str, Any] | None = None) -> Self:
        # Operators that a problem brings know more about it than the general ones do.
        kinds = [kind for kind in ("destroy", "repair") if getattr(self, kind) is None]
        own = {kind: problem.defaults[kind] for kind in kinds if kind in problem.defaults}
        return super(_Operators, dataclasses.replace(self, **own)).fitted(problem, settings)

    def operators(self, search: mh.Search) -> tuple[Callable[..., Any], Callable[..., Any]]:
        """Return `destroy` and `repair`, each of which draws a member by adaptive weights."""
        return (
            search.bind(mh.Destroy, mh.adaptive(*self.destroy)),
            search.bind(mh.Repair, mh.adaptive(*self.repair)),
        )


class LNS(_Operators, mh.Method):
    """Adaptive large neighbourhood search: take parts out, put them back, and accept or undo.

    The method is Shaw's (1998), with the adaptive choice of operators of Ropke and Pisinger
    (2006). Without a limit, it makes 200 iterations for each part of a solution.

        mh.solve(problem, "lns", time_limit=2, destroy=["string", "radial"], repair="regret")
    """

    name = "lns"

    constructor: mh.Spec = mh.slot(
        mh.Constructor, "space-filling", "greedy", help="builds the first solution"
    )
    acceptance: mh.Spec = mh.slot(mh.Acceptance, "annealing", help="decides whether to move on")

    def fitted(self, problem: mh.Problem, settings: Mapping[str, Any] | None = None) -> Self:
        heat = _TOUR_HEAT if isinstance(problem, mh.TSP) else _OTHER_HEAT
        acceptance = self.acceptance or mh.component("acceptance", "annealing", **heat)
        heated = dataclasses.replace(self, acceptance=acceptance)
        return super(LNS, heated).fitted(problem, settings)

    def counts_evaluations(self, problem: mh.Problem) -> bool:
        return True

    def __call__(self, search: mh.Search) -> None:
        solution = search.start(self.constructor)
        destroy, repair = self.operators(search)
        accept = search.acceptance(self.acceptance)

        solution.commit()
        for _ in search.loop(length=200 * search.problem.size):
            current_cost, evaluations = solution.cost, search.clock.evaluations
            repair(solution, destroy(solution))
            if search.clock.evaluations == evaluations:  # The repair does not count its own.
                search.clock.spend(1)
            search.report(solution)
            if accept(solution, current_cost):
                solution.commit()
            else:
                solution.rollback()


class DestroyRepair(_Operators, mh.Perturbation):
    """One step of `lns` as a perturbation: take some parts out, and put them back.

    For example: `mh.solve(problem, "ils", perturbation="destroy-repair")`.
    """

    name = "destroy-repair"

    def bind(self, search: mh.Search) -> Callable[[Any], object]:
        destroy, repair = self.operators(search)
        return lambda solution: repair(solution, destroy(solution))
