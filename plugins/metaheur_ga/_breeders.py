"""The steps of a generation in two forms, which give the same run with the stock operators."""

from collections.abc import Sequence
from operator import attrgetter, methodcaller
from typing import Any

import metaheur as mh
from metaheur.deap import Operators, Toolbox, evaluate
from metaheur_kernels.ga.operators import tournaments


class OnToolbox:
    """Members are DEAP individuals, and every step goes through the toolbox."""

    def __init__(self, search: mh.Search, toolbox: Toolbox) -> None:
        self._search, self._toolbox, self._ours = search, toolbox, Operators(search)
        self.select, self.clone = toolbox.select, toolbox.clone

    def member(self, individual: Any) -> Any:
        """Return the member for an individual."""
        return individual

    def solutions(self, members: list[Any]) -> list[Any]:
        """Return the members' solutions."""
        return [self._ours.solution(member) for member in members]

    def report(self, member: Any) -> bool:
        """Tell the search of a member. If DEAP has changed its values, this evaluates them."""
        return self._search.report(self._ours.solution(member))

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

    cost, clone = attrgetter("cost"), methodcaller("copy")

    def __init__(self, search: mh.Search, size: int, crossover: mh.Spec, mutation: mh.Spec) -> None:
        self._search, self._size, self.report = search, size, search.report
        self.cross, self._perturb = search.crossover(crossover), search.perturbation(mutation)

    def member(self, individual: Any) -> Any:
        """Return the member for an individual."""
        return individual.solution(self._search.problem)

    def solutions(self, members: list[Any]) -> list[Any]:
        """Return the members' solutions."""
        return members

    def select(self, members: Sequence[Any], count: int) -> list[Any]:
        """Return the winners of tournaments."""
        places = tournaments(map(self.cost, members), count, self._size, self._search.rng)
        return [members[place] for place in places]

    def mutate(self, member: Any) -> Any:
        """Return the member, changed."""
        self._perturb(member)
        return member

    def evaluate(self, members: Sequence[Any]) -> None:
        """Do nothing: a solution keeps its cost up to date."""
