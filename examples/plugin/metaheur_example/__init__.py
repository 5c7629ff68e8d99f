"""An example plugin. Try `metaheur solve FILE --method jostling`."""

import metaheur as mh
from metaheur_example import kernel


class Jostle(mh.Perturbation):
    """Swap a few pairs of cities that lie close along the tour."""

    name = "jostle"
    problem_type = mh.TSP

    count: int = mh.parameter(3, "pairs to swap", minimum=1, maximum=1000)

    def bind(self, search):
        return kernel.Jostle(search.problem.costs, search.clock, search.rng, self.count)


class Sometimes(mh.Acceptance):
    """Accept a candidate that is no worse, and now and then any."""

    name = "sometimes"

    chance: float = mh.parameter(0.01, "of accepting a worse one", minimum=0, maximum=1)

    def __call__(self, candidate, current_cost, rng):
        return candidate.cost <= current_cost or rng.random() < self.chance


class Jostling(mh.Method):
    """Perturb twice before each descent."""

    name = "jostling"

    perturbation: mh.Spec = mh.slot(mh.Perturbation, "jostle")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, "three-opt")
    acceptance: mh.Spec = mh.slot(mh.Acceptance, "sometimes")

    def __call__(self, search):
        solution = search.start()
        perturb = search.perturbation(mh.sequence(self.perturbation, self.perturbation))
        improve, accept = search.local_search(self.local_search), search.acceptance(self.acceptance)
        for _ in search.loop():
            solution.commit()
            current_cost = solution.cost
            perturb(solution)
            improve(solution)
            search.report(solution)
            if not accept(solution, current_cost):
                solution.rollback()


@mh.hookimpl
def metaheur_methods():
    return [Jostling]


@mh.hookimpl
def metaheur_operators():
    return [Jostle]


@mh.hookimpl
def metaheur_acceptance_rules():
    return [Sometimes]
