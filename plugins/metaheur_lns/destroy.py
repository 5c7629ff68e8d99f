"""The destroy operators."""

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.lns import removal
from metaheur_kernels.rng import Rng
from metaheur_lns._problems import OnToursOrVectors, has_tours

# A city goes back in constant time, and any other part at the price of many evaluations.
_MOST_CITIES, _MOST_POSITIONS = 60, 16


class Removal(mh.Destroy):
    """The base of destroys that take a random number of parts."""

    fewest: int = mh.parameter(1, "parts to take out, at least", minimum=1)
    most: int | None = mh.parameter(
        None, "and at most; by default 60 cities or 16 positions", minimum=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.most is not None and self.most < self.fewest:
            raise mh.InputError(f"{self.title}: fewest is {self.fewest}, and most only {self.most}")

    def context(self, search: mh.Search) -> tuple[Rng, int, int, int]:
        """Return the first four arguments of every compiled removal."""
        usual = _MOST_CITIES if has_tours(search.problem) else _MOST_POSITIONS
        most = min(self.most or max(usual, self.fewest), search.problem.size)
        return search.rng, search.problem.size, min(self.fewest, most), most


class RandomRemoval(Removal):
    """Take out cities or positions at random."""

    name = "random"

    def bind(self, search: mh.Search) -> removal.Removal:
        return removal.RandomRemoval(*self.context(search))


class RadialRemoval(Removal):
    """Take out a random city and those nearest to it (Schrimpf and others, 2000)."""

    name = "radial"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> removal.Removal:
        return removal.RadialRemoval(*self.context(search), candidates(search))


class StringRemoval(OnToursOrVectors, Removal):
    """Take out paths that lie near one another (Christiaens and Vanden Berghe, 2020).

    From a vector, it takes one run of consecutive positions.
    """

    name = "string"

    length: int = mh.parameter(30, "the most cities in a path", minimum=1, maximum=10**9)

    def bind(self, search: mh.Search) -> removal.Removal:
        if not has_tours(search.problem):
            return removal.BlockRemoval(*self.context(search))
        return removal.StringRemoval(*self.context(search), candidates(search), self.length)
