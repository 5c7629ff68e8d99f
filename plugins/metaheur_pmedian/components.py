"""Components for the p-median problem."""

import metaheur as mh
from metaheur_kernels.pmedian.medians import Medians
from metaheur_kernels.rng import Rng
from metaheur_pmedian.model import PMedian


class RandomSites(mh.Constructor):
    """Open p sites at random."""

    name = "random-sites"
    problem_type = PMedian

    def __call__(self, problem: PMedian, rng: Rng) -> Medians:
        return problem.solution(rng.permutation(problem.size)[: problem.network.p])


class SiteSwap(mh.Perturbation):
    """Close a random site, and open a random other."""

    name = "site-swap"
    problem_type = PMedian

    def __call__(self, solution: Medians, rng: Rng) -> None:
        solution.swap_at_random(rng)


class SiteMove(mh.Move):
    """The same swap. It is kept as a seed, so that it fits any solution later."""

    name = "site-swap"
    problem_type = PMedian

    def draw(self, solution: Medians, rng: Rng) -> int:
        return rng.new_seed()

    def make(self, solution: Medians, move: int) -> None:
        solution.swap_at_random(Rng(move))


class Interchange(mh.LocalSearch):
    """Make the best swap of an open site for a closed one, until none gains."""

    name = "interchange"
    problem_type = PMedian

    def __call__(self, solution: Medians, search: mh.Search) -> None:
        solution.descend(search.clock)


class CommonSites(mh.Crossover):
    """Keep the sites that both parents open, and draw the rest from those that one does."""

    name = "common-sites"
    problem_type = PMedian

    def __call__(self, first: Medians, second: Medians, problem: PMedian, rng: Rng) -> Medians:
        a, b = set(first.sites), set(second.sites)
        return problem.solution([*sorted(a & b), *rng.sample(sorted(a ^ b), len(a - b))])
