"""What a few short annealings say about a long one."""

from statistics import median
from typing import NamedTuple

from metaheur_vectors._annealing import Step

# A long annealing starts this many times hotter than where the trials began to beat a descent,
# and ends this many times colder than where they made their last gain.
_HOTTER, _COLDER = 2.2, 2.5
# It cools by the first of these factors at least. Most gains come within the second.
_NARROWEST, _USEFUL = 4, 12
# With this many times the size cubed in moves, one long annealing would gain little from more.
_AMPLE_MOVES = 40
# Deltas have many scales if it takes this many times the heat to accept 20 % of them as 2 %.
_MANY_SCALES = 9
# Trials differ much if they differ by this share of what the best has gained on a descent.
_MUCH = 0.2


class Temperatures(NamedTuple):
    """Where a long annealing starts, where most of its gains are made, and where it ends."""

    hot: float
    warm: float
    cold: float


class Trials:
    """Short annealings from new solutions, of a problem on which a descent has reached a cost."""

    def __init__(self, size: int, descended: float) -> None:
        self.size, self.descended = size, descended
        self.runs: list[list[Step]] = []

    @property
    def _least(self) -> float:
        return min(steps[-1].least for steps in self.runs)

    @property
    def _spread(self) -> float:
        return max(steps[-1].least for steps in self.runs) - self._least

    def lose_to(self, cost: float) -> bool:
        """Return whether the best trial is worse than `cost` by more than the trials differ."""
        return self._least - cost > self._spread

    def restarts_pay(self, moves: float) -> bool:
        """Return whether a budget of this many moves is better spent on more trials.

        Where deltas have many scales, what the largest decide freezes early and by chance.
        """
        scales = median(_at_share(steps, 0.2) / _at_share(steps, 0.02) for steps in self.runs)
        by_chance = scales > _MANY_SCALES and self._spread > _MUCH * (self.descended - self._least)
        return by_chance or moves > _AMPLE_MOVES * self.size**3

    def temperatures(self) -> Temperatures:
        """Return those of a long annealing.

        It is not steered by the share of accepted moves, as the trials are: tiny rises, such as
        those between two penalties, can fill that share and let the temperature plunge.
        """
        useful = median(map(self._first_useful, self.runs))
        # A good descent is beaten only late. Too cold a start costs more than too hot a one.
        usual = median(_at_share(steps, 0.7 * self.size**-0.5) for steps in self.runs)
        hot = max(_HOTTER * useful, usual)
        frozen = median(_on_reaching(steps, steps[-1].least) for steps in self.runs)
        cold = min(frozen / _COLDER, hot / _NARROWEST)
        return Temperatures(hot, max(cold, hot / _USEFUL), cold)

    def share_at(self, temperature: float) -> float:
        """Return the share of the worsening moves accepted at a temperature, or else at the end."""
        return median(
            next((step for step in steps if step.temperature <= temperature), steps[-1]).share
            for steps in self.runs
        )

    def _first_useful(self, steps: list[Step]) -> float:
        """Return the temperature at which a trial beat the descent, or had made half its gains."""
        gains = sorted({step.least for step in steps})
        return _on_reaching(steps, max(self.descended, gains[len(gains) // 2]))


def _on_reaching(steps: list[Step], cost: float) -> float:
    return next(step.temperature for step in steps if step.least <= cost)


def _at_share(steps: list[Step], share: float) -> float:
    return next((step for step in steps if step.share <= share), steps[-1]).temperature
