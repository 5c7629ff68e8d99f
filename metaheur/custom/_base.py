"""The base of the problems whose solutions are arrays of whole numbers."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from metaheur.components import number
from metaheur.custom._compiled import Compiled
from metaheur.custom._feasibility import TOLERANCE, objective_of
from metaheur.custom._functions import check_signature, is_numba, title_of
from metaheur.custom._ledger import keeping_ledger
from metaheur.custom._tracing import is_incremental, undecorated, wraps_incremental
from metaheur.errors import InputError, MetaheurWarning, unknown_name
from metaheur.problem import Problem
from metaheur_kernels.vectors.function import Function, Landscape
from metaheur_kernels.vectors.solution import ArraySolution

AnyFunction: TypeAlias = Callable[..., Any] | Function

_LARGEST_SIZE = 10**8


class ArrayProblem(Problem):
    """The base of `PermutationProblem`, `BinaryProblem` and `IntegerProblem`.

    `n` is the number of values, or their shape. Each function gets them as a NumPy array of int64,
    then its own arguments, then the state if there is any, and then the items of `data`. It may be
    an `incremental` function, a `numba.njit` function, an instance of the Cython class `Function`,
    or a plain function, which is slower.

    Args:
        cost: Returns the number to minimise, or to maximise if `maximize` is set.
        violation: Returns 0 for a feasible solution, and otherwise how far off it is: a number,
            an array with an entry for each constraint, or a dict of those by name.
        tolerance: A violation up to this, in all, is taken for rounding error.
        deltas: For the name of a move, a function that returns what it would add to `cost`.
        state: `(build, update)`. `build(values, *data)` returns arrays, and `update(values, i,
            old, state, *data)` brings them up to date after position i has changed.
        move: `move(values, random, *data)` returns some positions and their new values. `random`
            holds 16 numbers from 0 to 1.
        noisy: Whether `cost` may give different results for the same values.
    """

    counts_evaluations = True
    #: The names of the moves, with the simplest first.
    moves: tuple[str, ...]
    #: The least and the greatest value, for all positions or for each.
    low: Any
    high: Any
    #: The arguments `n`, `tolerance`, `state` and `move`, where they are more than the usual.
    _options: Mapping[str, Any] = {}

    def __init__(
        self,
        n: int | Sequence[int],
        cost: AnyFunction,
        *,
        data: Sequence[Any] = (),
        deltas: Mapping[str, AnyFunction] | None = None,
        violation: AnyFunction | None = None,
        maximize: bool = False,
        name: str = "",
        tolerance: float = TOLERANCE,
        state: tuple[Callable[..., Any], AnyFunction] | None = None,
        move: AnyFunction | None = None,
        noisy: bool = False,
    ) -> None:
        sides = n if isinstance(n, tuple | list) and n else [n]
        shape = tuple(number("n", side, int, 1, _LARGEST_SIZE) for side in sides)
        self.n: int = number("n", math.prod(shape), int, 1, _LARGEST_SIZE)
        if not isinstance(data, tuple | list):
            raise InputError("data must be a tuple; for one item, write data=(item,)")
        if not isinstance(deltas, Mapping | None):
            raise InputError(f'deltas must be a dict, such as {{"{self.moves[0]}": function}}')
        for what, flag in (("maximize", maximize), ("noisy", noisy)):
            if not isinstance(flag, bool | np.bool_):
                raise InputError(f"{what} must be True or False, not {flag!r}")
        if state is not None and not (isinstance(state, tuple | list) and len(state) == 2):
            raise InputError("state must be two functions, (build, update)")
        self.cost, self.violation, self.deltas = cost, violation, dict(deltas or {})
        self.data, self.maximize, self.name = tuple(data), bool(maximize), name
        for each in self.deltas:
            if each not in self.moves:
                raise unknown_name(f"move of a {type(self).__name__}", each, self.moves)
        tolerance = number("tolerance", tolerance, float, 0)
        options: dict[str, Any] = dict(
            zip(("build", "update"), state or (), strict=False), move=move
        )
        options |= {"shape": shape if len(shape) > 1 else None}
        options |= {"tolerance": None if tolerance == TOLERANCE else tolerance}
        self._options = {key: value for key, value in options.items() if value is not None}
        if noisy:
            self.noisy = True
        if move is not None:
            self.moves = (*self.moves, "own")
        for role, function in self._roles().items():
            stateful = state is not None and role != "build"
            stateful &= not (role in ("cost", "violation") and is_incremental(function))
            check_signature(role, function, self.data, stateful)
            if role in ("cost", "violation") and wraps_incremental(function):
                warnings.warn(
                    f"{title_of(role, function)} runs as plain Python, though what it calls is "
                    "incremental; to have it traced, pass it through mh.incremental too",
                    MetaheurWarning,
                    stacklevel=2,
                )

    def _roles(self) -> dict[str, Any]:
        constraint = {} if self.violation is None else {"violation": self.violation}
        others = {k: self._options[k] for k in ("build", "update", "move") if k in self._options}
        return {"cost": self.cost, **constraint, **self.deltas, **others}

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape of the values. Moves and deltas count positions through it, row by row."""
        return tuple(self._options.get("shape", [self.n]))

    @property
    def size(self) -> int:
        """How many values a solution has."""
        return self.n

    @property
    def usual_moves(self) -> tuple[str, ...]:
        """The moves that descents and perturbations use: those with a delta, if there are any."""
        quick = tuple(move for move in self.moves if move in self.deltas or move == "own")
        return quick if self.deltas else self.moves

    @property
    def defaults(self) -> Mapping[str, Any]:
        return {
            "method": "reannealing",
            "constructor": "random-values",
            "perturbation": "k-moves",
            "neighbourhood": "mixed",
            "local_search": "first-improvement",
            "vnd": tuple(f"{move}-descent" for move in self.moves if move != "own"),
            "crossover": "uniform",
            "dpx": "distance-preserving",
            "move": "vector-move",
        }

    # Compiling

    @cached_property
    def _compiled(self) -> Compiled:
        return Compiled(self, self._roles(), self._options.get("tolerance", TOLERANCE))

    @property
    def landscape(self) -> Landscape:
        """The problem as kernels see it. The first use compiles the functions."""
        return self._compiled.landscape

    @property
    def parallel(self) -> bool:
        """Whether threads can share the work: every function is compiled, and only reads `data`."""
        return self._compiled.parallel

    def before_search(self) -> None:
        """Compile the functions, again if they or the data have changed, and check the deltas."""
        if "_compiled" in vars(self) and self._compiled.is_stale(self._roles()):
            del self._compiled
        self._compiled.check()

    def during_search(self, search: Any, executor: Any) -> AbstractContextManager[None]:
        if search.workers > 1:  # The answer takes compiling, which is not on the clock.
            began, _ = search.elapsed, self.parallel
            search.clock.advance(began - search.elapsed)
        return keeping_ledger(search, self.landscape, executor)

    def identity(self) -> Any:
        roles = self._roles()
        functions = {role: undecorated(f) for role, f in roles.items()}
        more = {key: value for key, value in self._options.items() if key not in roles}
        more |= {"noisy": True} if self.noisy is True else {}
        for role, function in roles.items():
            if is_numba(function) and not function._can_compile:  # Its types are explicit.
                more[role] = list(map(str, function.nopython_signatures))
        usual = self.n, self.low, self.high, functions, self.data, self.maximize
        return (*usual, more) if more else usual

    def __getstate__(self) -> dict[str, Any]:
        # Addresses mean nothing in another process.
        return {key: value for key, value in vars(self).items() if key != "_compiled"}

    # Solutions

    def solution(self, values: Any) -> ArraySolution:
        return ArraySolution.of(self.landscape, self._checked(values))

    def is_own_solution(self, solution: Any) -> bool:
        return getattr(solution, "landscape", None) is self.landscape

    def decode(self, solution: ArraySolution) -> list[Any]:
        return list(solution.values.tolist())

    def _flat_values(self, solution: ArraySolution) -> list[int]:
        return list(solution)

    def evaluate(self, values: Any) -> float:
        return self._compiled.evaluate(self._checked(values))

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
        if not array.ndim or not whole:
            raise InputError(f"a solution is an array of whole numbers, not {values!r:.60}")
        if array.shape not in (self.shape, (self.n,)):
            wanted, given = (" by ".join(map(str, each)) for each in (self.shape, array.shape))
            raise InputError(f"a solution has {wanted} values, not {given}")
        array = array.reshape(self.shape)
        if (outside := (array < self.low) | (array > self.high)).any():
            at = tuple(np.argwhere(outside)[0])
            low, high = (np.broadcast_to(each, self.shape)[at] for each in (self.low, self.high))
            place = ", ".join(map(str, at))
            raise InputError(f"value {place} must be from {low} to {high}, not {array[at]}")
        return np.ascontiguousarray(array, np.int64)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' {self.name!r}' if self.name else ''} of {self.n} values>"
