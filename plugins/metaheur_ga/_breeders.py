"""The steps of a generation in two forms, which give the same run with the stock operators."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import metaheur as mh
from metaheur.deap import Operators, Toolbox, evaluate
from metaheur_kernels.ga.operators import tournaments


class OnToolbox:
    """Members are DEAP individuals, and every step goes through the toolbox."""

    def __init__(self, search: mh.Search, toolbox: Toolbox) -> None:
        self._toolbox = toolbox
        #: Where evaluations are counted, this counts one for values that DEAP has changed.
        self.solution = Operators(search).solution
        self.select, self.clone = toolbox.select, toolbox.clone

    def member(self, individual: Any) -> Any:
        """Return the member for an individual."""
        return individual

    def cost(self, member: Any) -> float:
        """Return what is minimised."""
        return -float(member.fitness.wvalues[0])

    def cross(self, first: Any, second: Any) -> Any:
        """Return a new child."""
        return self._toolbox.mate(self.clone(first), self.clone(second))[0]

    def mutate(self, member: Any) -> Any:
        """Return the member, changed."""
        return self._toolbox.mutate(member)[0]

    def evaluate(self, members: Sequence[Any]) -> None:
        """Bring their costs up to date."""
        evaluate(self._toolbox, members)


class OnSolutions:
    """Members are bare solutions, as an individual costs more than a compiled operator does."""

    cost = attrgetter("cost")

    def __init__(self, search: mh.Search, size: int, crossover: mh.Spec, mutation: mh.Spec) -> None:
        self._search, self._size = search, size
        self.cross, self._perturb = search.crossover(crossover), search.perturbation(mutation)

    def member(self, individual: Any) -> Any:
        """Return the member for an individual."""
        return individual.solution(self._search.problem)

    def solution(self, member: Any) -> Any:
        """Return the solution of a member."""
        return member

    def select(self, members: Sequence[Any], count: int) -> list[Any]:
        """Return the winners of tournaments."""
        places = tournaments(map(self.cost, members), count, self._size, self._search.rng)
        return [members[place] for place in places]

    def clone(self, member: Any) -> Any:
        """Return a copy."""
        return member.copy()

    def mutate(self, member: Any) -> Any:
        """Return the member, changed."""
        self._perturb(member)
        return member

    def evaluate(self, members: Sequence[Any]) -> None:
        """Do nothing: a solution keeps its cost up to date."""
