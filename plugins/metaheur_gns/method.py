"""The outer loop of GNS, as a method and as a local search."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import metaheur as mh
from metaheur.deap import PopulationMethod, Toolbox, record_costs
from metaheur_gns.epoch import Plan, epoch, stock_operators
from metaheur_kernels.gns import SequenceGA
from metaheur_kernels.move_space import ExchangeSpace, MoveSpace

_LARGEST_DEFAULT_POPULATION = 200
_LARGEST_POPULATION = 100_000


def _default_effort(space: MoveSpace) -> tuple[int, int]:
    """Return the paper's θ, an epoch's steps for each member, and its A."""
    # Any other move may cost a whole evaluation, or a call of Python.
    return (400, 7) if isinstance(space, ExchangeSpace) else (5, 6)


def _share(default: float, operator: str) -> Any:
    return mh.parameter(default, f"the share of steps that use {operator}", minimum=0, maximum=1)


class _Settings(mh.Component[Any]):
    """The parameters and the loop that the method and the local search share."""

    move: mh.Spec = mh.slot(mh.Move, help="the type of move")
    order: int = mh.parameter(10, "L, the moves in an individual", minimum=1, maximum=1000)
    rises: int | None = mh.parameter(
        None, "A: the order rises to at most A times L; by default 6 or 7", minimum=1, maximum=100
    )
    population: int | None = mh.parameter(
        None, "by default size / 5, from 10 to 200", minimum=1, maximum=_LARGEST_POPULATION
    )
    steps: int | None = mh.parameter(
        None, "G, an epoch's most steps; by default from the population", minimum=0, maximum=10**15
    )
    stall: int | None = mh.parameter(
        None, "its most steps in a row that do not beat the centre", minimum=0, maximum=10**15
    )
    proportional: bool = mh.parameter(True, "population, steps and stall rise with the order")
    uniform_crossover: float = _share(0.16, "the uniform crossover")
    directed_crossover: float = _share(0.64, "the crossover directed by fitness")
    exchange_mutation: float = _share(0.04, "the exchange mutation")
    modify_mutation: float = _share(0.04, "the modify mutation")
    directed_mutation: float = _share(0.12, "the mutation directed by fitness")

    def _shares(self) -> list[float]:
        """Return the five shares, scaled to add up to 1."""
        shares = [self.uniform_crossover, self.directed_crossover]
        shares += [self.exchange_mutation, self.modify_mutation, self.directed_mutation]
        if not any(shares):
            raise mh.InputError("gns: at least one operator needs a share above 0")
        return [share / sum(shares) for share in shares]

    def _ga(self, search: mh.Search) -> SequenceGA:
        return search.shared(
            (SequenceGA, search.rng, *self._shares()),
            lambda: SequenceGA(search.clock, search.rng, *self._shares()),
        )

    def _plan(self, multiple: int, size: int, space: MoveSpace) -> Plan | None:
        """Return the plan of an epoch whose order is a `multiple` of L, or None past A."""
        theta, rises = _default_effort(space)
        if multiple > (self.rises or rises):
            return None
        population = self.population or min(max(10, round(size / 5)), _LARGEST_DEFAULT_POPULATION)
        steps = theta * population if self.steps is None else self.steps
        stall = steps if self.stall is None else self.stall
        scale = multiple if self.proportional else 1  # Equation 7.
        population = min(scale * population, _LARGEST_POPULATION)
        return Plan(multiple * self.order, population, scale * steps, scale * stall)

    def _goes_uphill(self, space: MoveSpace) -> bool:
        """Return whether the centre moves to an epoch's best even if that is no better."""
        return False

    def _epochs(
        self, search: mh.Search, centre: Any, toolbox: Toolbox | None = None
    ) -> Iterator[tuple[int, list[float]]]:
        """Move the centre epoch by epoch, and yield each one's order and final costs."""
        ga, around = self._ga(search), search.bind(mh.Move, self.move)
        multiple, former_cost = 1, math.inf
        while plan := self._plan(multiple, search.problem.size, space := around(centre)):
            ga.enter(space)
            if toolbox is not None and toolbox.changed():
                moves, costs = epoch(toolbox, search, plan, sum(self._shares()[:2]), centre.cost)
            else:
                moves, costs = ga.epoch(*plan)
            found, left = min(costs), space.centre_cost
            if found < left or self._goes_uphill(space):
                space.apply(moves)
            yield plan.order, costs
            # Merely undoing a step uphill is no improvement, or the search would never end.
            multiple = 1 if found < min(left, former_cost) else multiple + 1
            former_cost = left


class GNS(_Settings, PopulationMethod):
    """Genetic Neighborhood Search: a GA looks for a good sequence of moves from the centre.

    An iteration is an epoch, and the best solution that it finds becomes the centre. With
    `uphill`, that is so even if it is worse, as in the paper's pseudocode. The search ends by
    itself when an epoch of the highest order fails.
    """

    name = "gns"

    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds the first centre")
    uphill: bool | None = mh.parameter(
        None, "the centre also moves to worse solutions; by default on tours, with default epochs"
    )

    def _goes_uphill(self, space: MoveSpace) -> bool:
        if self.uphill is not None:
            return self.uphill
        # After short epochs, the steps uphill are so large that the centre never gets far down.
        return isinstance(space, ExchangeSpace) and self.steps is None and self.stall is None

    def operators(self, search: mh.Search) -> Mapping[str, Any]:
        ga = self._ga(search)
        ga.enter(search.bind(mh.Move, self.move)(search.start(self.constructor)))
        return stock_operators(ga)

    def evolve(self, toolbox: Toolbox, search: mh.Search) -> None:
        centre = search.start(self.constructor)
        epochs = self._epochs(search, centre, toolbox)
        for _, (order, costs) in zip(search.loop(), epochs, strict=False):
            search.report(centre)
            record_costs(
                search, costs, order=order, centre=search.problem.to_user_cost(centre.cost)
            )


class GNSDescent(_Settings, mh.LocalSearch):
    """Genetic Neighborhood Search, run to its end as a local search."""

    name = "gns"

    move: mh.Spec = mh.slot(mh.Move, "candidate-exchange", help="the type of move")
    order: int = mh.parameter(3, "L, the moves in an individual", minimum=1, maximum=1000)
    rises: int | None = mh.parameter(2, "A: the order rises to A times L", minimum=1, maximum=100)
    steps: int | None = mh.parameter(2000, "G, an epoch's most steps", minimum=0, maximum=10**15)

    def bind(self, search: mh.Search) -> Callable[[Any], None]:
        def improve(solution: Any) -> None:
            for _ in self._epochs(search, solution):
                if search.halted:
                    break

        return improve
