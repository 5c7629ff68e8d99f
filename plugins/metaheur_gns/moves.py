"""Move types for the TSP. A move is the two arcs that it deletes, each (city, direction)."""

from collections.abc import Callable

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels.move_space import ExchangeSpace


class TwoExchange(mh.Move):
    """A 2-exchange of two uniformly random arcs."""

    name = "two-exchange"
    problem_type = mh.TSP

    shortcut: bool = mh.parameter(True, "stop following a sequence once it has ruined the tour")

    def bind(self, search: mh.Search) -> Callable[[mh.Tour], ExchangeSpace]:
        return lambda tour: ExchangeSpace(tour, search.rng, shortcut=self.shortcut)


class CandidateExchange(mh.Move):
    """A 2-exchange that joins a random city to one of its candidates."""

    name = "candidate-exchange"
    problem_type = mh.TSP

    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges that a move may add")

    def bind(self, search: mh.Search) -> Callable[[mh.Tour], ExchangeSpace]:
        lists = candidates(search, self.candidates)
        return lambda tour: ExchangeSpace(tour, search.rng, lists)
