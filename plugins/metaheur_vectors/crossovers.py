"""Crossovers. Each is compiled, and makes one child."""

from typing import Any, ClassVar

import metaheur as mh
from metaheur.custom import ArrayProblem, PermutationProblem
from metaheur_kernels.vectors import crossovers as kernels
from metaheur_vectors.moves import OnVectors


class _Compiled(OnVectors, mh.Crossover):
    _kernel: ClassVar[type[kernels.VectorCrossover]]

    def bind(self, search: mh.Search) -> kernels.VectorCrossover:
        return self._kernel(search.problem.landscape, search.clock, search.rng)


class _OfPermutations(_Compiled):
    problem_type = PermutationProblem

    def objection(self, problem: Any) -> str | None:
        return mh.Crossover.objection(self, problem)


class _OfFreeValues(_Compiled):
    def objection(self, problem: Any) -> str | None:
        if isinstance(problem, ArrayProblem) and not isinstance(problem, PermutationProblem):
            return None
        return "works only on binary and integer problems"


class Order(_OfPermutations):
    """OX (Davis, 1985): a span of the first parent, and the rest in the second's order."""

    name = "order"
    _kernel = kernels.Order


class PartiallyMapped(_OfPermutations):
    """PMX (Goldberg and Lingle, 1985): swaps bring a span of the second parent into the first."""

    name = "pmx"
    _kernel = kernels.PartiallyMapped


class Cycle(_OfPermutations):
    """CX (Oliver, Smith and Holland, 1987): every value stands where a parent has it."""

    name = "cycle"
    _kernel = kernels.Cycle


class Position(_OfPermutations):
    """Random positions of the first parent, and the rest in the second's order (Syswerda, 1991)."""

    name = "position"
    _kernel = kernels.Position


class Uniform(_OfFreeValues):
    """Each value from a parent drawn at random."""

    name = "uniform"
    _kernel = kernels.Uniform


class TwoPoint(_OfFreeValues):
    """A span of the second parent, and the rest of the first."""

    name = "two-point"
    _kernel = kernels.TwoPoint


class DistancePreserving(_Compiled):
    """Keep the values that the parents share, and elsewhere take values that neither has.

    The child is then as far from each parent as they are from one another, as in `dpx` on tours.
    Bits have no third value, so the child takes half from each parent.
    """

    name = "distance-preserving"
    _kernel = kernels.DistancePreserving


ALL = (Order, PartiallyMapped, Cycle, Position, Uniform, TwoPoint, DistancePreserving)
