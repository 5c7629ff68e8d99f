"""The kind of component that chooses which arcs a TSP search may add."""

from collections.abc import Callable

from metaheur.components import Component, Spec
from metaheur.search import Search
from metaheur.tsp.model import TSP
from metaheur_kernels.candidates import Candidates


class CandidateRule(Component[Callable[[], Candidates]]):
    """`rule()` returns candidate lists: for each city, the few others worth joining it to."""

    kind = "candidates"
    arguments = ()
    problem_type = TSP


def candidates(search: Search, rule: Spec = None) -> Candidates:
    """Return the lists that `rule` makes. They are built once in a search, and shared."""
    chosen = CandidateRule.coerce(rule or CandidateRule.default_for(search.problem))
    return search.shared(chosen, lambda: search.bind(CandidateRule, chosen)())
