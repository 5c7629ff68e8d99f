"""Iterated local search."""

import metaheur as mh


class ILS(mh.Method):
    """Iterated local search: perturb, descend, and keep the result if it is accepted.

    The defaults are the baseline of Katayama and Narihisa (1999). Without a limit, it stops
    when ten iterations a city, and at least 1,000, have brought no new best.
    """

    name = "ils"

    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds the first solution")
    perturbation: mh.Spec = mh.slot(mh.Perturbation, help="escapes from a local optimum")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, help="descends to the next one")
    acceptance: mh.Spec = mh.slot(mh.Acceptance, "better", help="decides whether to move there")

    def __call__(self, search: mh.Search) -> None:
        solution = search.start(self.constructor)
        perturb = search.perturbation(self.perturbation)
        improve = search.local_search(self.local_search)
        accept = search.acceptance(self.acceptance)

        improve(solution)
        search.report(solution)
        solution.commit()
        for _ in search.loop():
            current_cost = solution.cost
            perturb(solution)
            improve(solution)
            search.report(solution)
            if accept(solution, current_cost):
                solution.commit()
            else:
                solution.rollback()


class Descent(mh.Method):
    """Apply a local search again and again, with no perturbation.

    Without a limit, it stops when `patience` calls in a row have gained nothing.
    """

    name = "descent"

    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds the first solution")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, help="improves it")
    patience: int = mh.parameter(1, "raise it for a local search that is random", minimum=1)

    def __call__(self, search: mh.Search) -> None:
        solution = search.start(self.constructor)
        improve = search.local_search(self.local_search)
        for _ in search.loop(patience=self.patience):
            improve(solution)
            search.report(solution)


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `ils` and `descent`."""
    return [ILS, Descent]
