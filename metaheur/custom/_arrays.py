"""Problems whose solutions are arrays of whole numbers, searched by compiled kernels."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypeAlias, cast

import numpy as np

from metaheur.components import number
from metaheur.custom._feasibility import check_feasible, objective_of
from metaheur.custom._functions import FEWEST_PROBES, UserFunction, check_signature, probing
from metaheur.errors import InputError, PluginError, unknown_name
from metaheur.problem import Problem
from metaheur_kernels.rng import Rng
from metaheur_kernels.vectors.function import LARGEST_VALUE, Callback, Function, Landscape
from metaheur_kernels.vectors.solution import ArraySolution

AnyFunction: TypeAlias = Callable[..., Any] | Function

_LARGEST_SIZE = 10**8
# The share of a small delta that counts as rounding error.
_NOISE = 1e-9


class ArrayProblem(Problem):
    """The base of `PermutationProblem`, `BinaryProblem` and `IntegerProblem`.

    Each function gets the `n` values as a NumPy array of int64, then the move's arguments if it
    is a delta, and then the items of `data`. It may be a `numba.njit` function, an instance of
    the Cython class `Function`, or a plain function, which is slower.

    `cost` returns the number to minimise, or to maximise if `maximize` is set. `violation` returns
    0 for a feasible solution, and otherwise how far off it is. `deltas` maps the name of a move
    to a function that returns what the move would add to `cost`.
    """

    counts_evaluations = True
    #: The names of the moves, with the simplest first.
    moves: ClassVar[tuple[str, ...]]
    #: The least and the greatest value, for all positions or for each.
    low: Any
    high: Any

    def __init__(
        self,
        n: int,
        cost: AnyFunction,
        *,
        data: Sequence[Any] = (),
        deltas: Mapping[str, AnyFunction] | None = None,
        violation: AnyFunction | None = None,
        maximize: bool = False,
        name: str = "",
    ) -> None:
        self.n: int = number("n", n, int, 1, _LARGEST_SIZE)
        if not isinstance(data, tuple | list):
            raise InputError("data must be a tuple; for one item, write data=(item,)")
        if not isinstance(deltas, Mapping | None):
            raise InputError(f'deltas must be a dict, such as {{"{self.moves[0]}": function}}')
        if not isinstance(maximize, bool | np.bool_):
            raise InputError(f"maximize must be True or False, not {maximize!r}")
        self.cost, self.violation, self.deltas = cost, violation, dict(deltas or {})
        self.data, self.maximize, self.name = tuple(data), bool(maximize), name
        for move in self.deltas:
            if move not in self.moves:
                raise unknown_name(f"move of a {type(self).__name__}", move, self.moves)
        for role, function in self._roles().items():
            check_signature(role, function, self.data)

    def _roles(self) -> dict[str, Any]:
        constraint = {} if self.violation is None else {"violation": self.violation}
        return {"cost": self.cost, **constraint, **self.deltas}

    @property
    def size(self) -> int:
        """How many values a solution has."""
        return self.n

    @property
    def usual_moves(self) -> tuple[str, ...]:
        """The moves that descents and perturbations use: those with a delta, if there are any."""
        return tuple(move for move in self.moves if move in self.deltas) or self.moves

    @property
    def defaults(self) -> Mapping[str, Any]:
        return {
            "method": "reannealing",
            "constructor": "random-values",
            "perturbation": "k-moves",
            "neighbourhood": "mixed",
            "local_search": "first-improvement",
            "vnd": tuple(f"{move}-descent" for move in self.moves),
            "crossover": "uniform",
            "dpx": "distance-preserving",
            "move": "vector-move",
        }

    # Compiling

    @cached_property
    def _functions(self) -> dict[str, UserFunction]:
        roles = self._roles().items()
        return {role: UserFunction(role, each, self.n, self.data) for role, each in roles}

    @cached_property
    def landscape(self) -> Landscape:
        """The problem as kernels see it. The first use compiles the functions."""
        callbacks = {role: Callback(each) for role, each in self._functions.items()}
        single = any(getattr(item, "dtype", None) == np.float32 for item in self.data)
        return Landscape(
            np.broadcast_to(self.low, self.n),
            np.broadcast_to(self.high, self.n),
            self.moves,
            callbacks.pop("cost"),
            callbacks.pop("violation", None),
            callbacks,
            maximize=self.maximize,
            precision=1e-5 if single else 1e-12,
            error=PluginError,
        )

    @property
    def parallel(self) -> bool:
        """Whether threads can share the work: every function is compiled, and only reads `data`."""
        natives = [each.native for each in self._functions.values() if each.native is not None]
        return not self.landscape.interpreted and all(each.reads_only for each in natives)

    def before_search(self) -> None:
        """Compile the functions, and check each delta against the cost on a few moves."""
        from metaheur_kernels.vectors.operators import DeltaProbe  # No tour needs that module.

        landscape, sizes = self.landscape, []
        for move in self.deltas:
            probe = DeltaProbe(landscape, move, Rng(0))
            for count in probing():
                sizes.append(probe())
                if count < FEWEST_PROBES and any(sizes):  # No more, so that runs repeat.
                    landscape.noise = _NOISE * min(filter(None, sizes))

    def identity(self) -> Any:
        functions = {role: getattr(f, "py_func", f) for role, f in self._roles().items()}
        return self.n, self.low, self.high, functions, self.data, self.maximize

    def __getstate__(self) -> dict[str, Any]:
        compiled = ("_functions", "landscape")  # Addresses mean nothing in another process.
        return {key: value for key, value in vars(self).items() if key not in compiled}

    # Solutions

    def solution(self, values: Any) -> ArraySolution:
        return ArraySolution.of(self.landscape, self._checked(values))

    def decode(self, solution: ArraySolution) -> list[int]:
        return list(solution)

    def evaluate(self, values: Any) -> float:
        solution = self.solution(values)
        check_feasible(solution.objective, solution.violation)
        # Kernels work in floats. The function's own result keeps its type, and every digit.
        if isinstance(self.cost, Function):
            return solution.objective
        return cast(float, self._functions["cost"](solution.values))

    def to_user_cost(self, cost: float) -> float:
        return objective_of(cost, self.maximize)

    def distance(self, first: ArraySolution, second: ArraySolution) -> int:
        return first.distance(second)

    def _checked(self, values: Any) -> Any:
        """Return the values as an array, or raise InputError."""
        try:
            array = np.asarray(values if isinstance(values, np.ndarray) else list(values))
        except (TypeError, ValueError):
            array = np.asarray(None)
        whole = array.dtype.kind in "biu" or (array.dtype.kind == "f" and (array % 1 == 0).all())
        if array.ndim != 1 or not whole:
            raise InputError(f"a solution is a flat sequence of whole numbers, not {values!r:.60}")
        if len(array) != self.n:
            raise InputError(f"a solution has {self.n} values, not {len(array)}")
        if (outside := (array < self.low) | (array > self.high)).any():
            i = outside.argmax()
            low, high = (np.broadcast_to(each, self.n)[i] for each in (self.low, self.high))
            raise InputError(f"value {i} must be from {low} to {high}, not {array[i]}")
        return array

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' {self.name!r}' if self.name else ''} of {self.n} values>"


class PermutationProblem(ArrayProblem):
    """Find the best order of 0 to n - 1. `ArrayProblem` describes the arguments.

    The moves take positions. `swap(i, j)` exchanges two values, and `reverse(i, j)` reverses those
    from i to j, both included; in each, i < j. `insert(i, j)` takes the value at i out, and puts
    it back so that it stands at j.

        problem = PermutationProblem(n, cost, data=(flow, distance), deltas={"swap": swap_delta})
    """

    type_name = "permutation"
    moves = ("swap", "insert", "reverse")
    low = 0

    @property
    def high(self) -> int:
        return self.n - 1

    @property
    def defaults(self) -> Mapping[str, Any]:
        return {**super().defaults, "crossover": "pmx"}

    def _checked(self, values: Any) -> Any:
        array = super()._checked(values)
        counts = np.bincount(array.astype(np.int64))
        if counts.max() > 1:
            raise InputError(
                f"a permutation has each value once, and {counts.argmax()} is repeated"
            )
        return array


class _Assignment(ArrayProblem):
    """Values that are free of one another, but for the violation."""

    @property
    def usual_moves(self) -> tuple[str, ...]:
        # There are many swaps, and without a constraint each is only two simple moves.
        swaps = self.violation is not None or "swap" in self.deltas
        return self.moves if swaps else self.moves[:1]


class BinaryProblem(_Assignment):
    """Find the best n values of 0 or 1. `ArrayProblem` describes the arguments.

    The moves are `flip(i)`, and `swap(i, j)` of two different values, with i < j.

        problem = BinaryProblem(n, profit, violation=excess, data=(value, weight), maximize=True)
    """

    type_name = "binary"
    moves = ("flip", "swap")
    low, high = 0, 1


class IntegerProblem(_Assignment):
    """Find the best n whole numbers from `low` to `high`. `ArrayProblem` describes the rest.

    Both bounds are included. Each is one number, or a sequence with one for each position. The
    moves are `change(i, value)`, and `swap(i, j)` of two different values, with i < j.

        problem = IntegerProblem(n, conflicts, low=0, high=k - 1, data=(edges,))
    """

    type_name = "integer"
    moves = ("change", "swap")

    def __init__(
        self,
        n: int,
        cost: AnyFunction,
        low: Any = 0,
        high: Any = None,
        *,
        data: Sequence[Any] = (),
        deltas: Mapping[str, AnyFunction] | None = None,
        violation: AnyFunction | None = None,
        maximize: bool = False,
        name: str = "",
    ) -> None:
        super().__init__(
            n, cost, data=data, deltas=deltas, violation=violation, maximize=maximize, name=name
        )
        self.low, self.high = self._bound("low", low), self._bound("high", high)
        if np.any(self.low > self.high):
            raise InputError("low must not be above high")

    def _bound(self, what: str, bound: Any) -> Any:
        array = np.array(bound)
        if array.dtype.kind not in "iu" or array.shape not in ((), (self.n,)):
            raise InputError(f"{what} must be a whole number, or {self.n} of them: {bound!r:.60}")
        if array.min() < -LARGEST_VALUE or array.max() > LARGEST_VALUE:
            raise InputError(f"{what} must be within ±{LARGEST_VALUE:,}")
        return array.astype(np.int64) if array.ndim else int(array)
