"""Traces a problem's functions into one graph, and checks that graph against NumPy."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.custom._tracing import indexing, rearranging  # noqa: F401 (They register rules.)
from metaheur.custom._tracing.advice import users_line
from metaheur.custom._tracing.array import Traced, lift, nested
from metaheur.custom._tracing.objective import objective_of
from metaheur.custom._tracing.reductions import filled
from metaheur.custom._tracing.scope import data_for_tracing, for_tracing
from metaheur.custom._tracing.tape import TAPE, Tape, UntraceableError, tape
from metaheur.errors import InputError, MetaheurError, PluginError
from metaheur_kernels._incremental.evaluator import GraphEvaluator
from metaheur_kernels._incremental.graph import Graph
from metaheur_kernels._incremental.probe import Probe

# The graph is compared with NumPy on up to this many random solutions. One may differ, since
# rounding can tip a comparison either way.
_PROBES = 3


class TracedModel:
    """The graph of a cost and a violation, either of which may be None."""

    def __init__(
        self,
        cost: Any,
        violation: Any,
        shape: Any,
        low: Any,
        high: Any,
        data: Sequence[Any],
        maximize: bool = False,
        permutation: bool = False,
    ) -> None:
        self._functions = {"cost": cost, "violation": violation}
        self._low, self._high = np.broadcast_to(low, shape), np.broadcast_to(high, shape)
        self._data, self._sign, self._permutation = data, -1 if maximize else 1, permutation
        #: The shape of each named violation, in the order of the constraints' numbers.
        self.constraints: dict[str, tuple[int, ...]] = {}
        token = TAPE.set(Tape(self._low, self._high, permutation))
        try:
            with np.errstate(all="ignore"):
                self.graph = self._record()
        finally:
            TAPE.reset(token)
        self._check()

    def evaluator(self) -> GraphEvaluator:
        """Return a new evaluator, which has no values yet."""
        return GraphEvaluator(self.graph)

    def _record(self) -> Graph:
        arguments = Traced(tape().inputs, np.int64), *nested(data_for_tracing, tuple(self._data))
        objective, constraints = objective_of(0, 1), np.zeros(0, np.intc)
        if self._functions["cost"] is not None:
            with self._blaming("cost") as function:
                objective = objective_of(for_tracing(function)(*arguments), self._sign)
        if self._functions["violation"] is not None:
            with self._blaming("violation") as function:
                named = _named(for_tracing(function)(*arguments))
                parts = {name: filled(lift(part)).cells for name, part in named.items()}
                self.constraints = {name: part.shape for name, part in parts.items()}
                constraints = np.concatenate([constraints, *parts.values()], axis=None)
                tape().reserve(constraints.size)
        constraints = tape().recorder.twins(constraints)
        total = tape().recorder.result(constraints, np.ones(constraints.size))
        first = constraints[0] if constraints.size else 0
        return Graph(tape().recorder, *objective, total, first, constraints.size, self._complain)

    def _title(self, role: str) -> str:
        return f"the {role} function {getattr(self._functions[role], '__name__', '')!r}"

    @contextlib.contextmanager
    def _blaming(self, role: str) -> Iterator[Any]:
        """Turn what goes wrong in tracing a function into an error that shows the user's line."""
        try:
            yield self._functions[role]
        except Exception as error:
            cause = error.__cause__ if isinstance(error.__cause__, UntraceableError) else error
            reason = cause if isinstance(cause, UntraceableError) else _described(error)
            message = f"{self._title(role)} cannot be traced: {reason}{users_line(error)}"
            raise InputError(message) from (None if reason is cause else error)

    def _in_numpy(self, role: str, values: NDArray[Any]) -> NDArray[np.float64]:
        """Return the entries of a function's own result."""
        if (function := self._functions[role]) is None:
            return np.zeros(int(role == "cost"))
        with np.errstate(all="ignore"):
            result = function(np.array(values, np.int64).reshape(self._low.shape), *self._data)
        parts = _named(result).values()
        return np.concatenate([np.zeros(0), *(np.asarray(part, float) for part in parts)], None)

    def _complain(self, values: Any) -> MetaheurError:
        """Return the error for values at which the graph failed. NumPy knows best why it did."""
        shown = np.array2string(np.array(values), max_line_width=200, threshold=40, separator=", ")
        for role in self._functions:
            try:
                result = self._in_numpy(role, values)
            except Exception as error:
                reason = f"for the values {shown}: {_described(error)}{users_line(error)}"
                return InputError(f"{self._title(role)} fails {reason}")
            if np.isnan(result).any():
                return PluginError(f"{self._title(role)} returned NaN, for the values {shown}")
            if role == "violation" and (result < 0).any():
                return PluginError(
                    f"{self._title(role)} returned {result.min()}; it must be 0 where a constraint "
                    "is kept and otherwise positive, as in np.maximum(0, load - room)"
                )
        return InputError(
            f"for the values {shown}, np.bincount meets a number that is not below its minlength, "
            "or rounding leads to a NaN or a negative violation"
        )

    def _check(self) -> None:
        """Raise if the graph does not compute what the functions do."""
        rng = np.random.default_rng(0)
        wrong: dict[str, list[str]] = {role: [] for role in self._functions}
        evaluator = self.evaluator()
        for probed in range(_PROBES):
            if probed == _PROBES - 1 and not any(wrong.values()):
                return
            values = rng.integers(self._low, self._high + 1).ravel()
            values = rng.permutation(values.size) if self._permutation else values
            state = Probe(evaluator, values).state
            for role, ours in (
                ("cost", self._sign * state["value"]),
                ("violation", state["violation"]),
            ):
                try:
                    theirs = self._in_numpy(role, values).sum()
                except Exception:
                    raise self._complain(values) from None
                if not np.isclose(ours, theirs, rtol=1e-3, atol=1e-5):
                    wrong[role].append(
                        f"it returns {theirs:.15g} where its graph gives {ours:.15g}"
                    )
        for role, differences in wrong.items():
            if len(differences) > 1:
                raise InputError(
                    f"{self._title(role)} cannot be traced: {differences[0]}. It must give the "
                    "same result at every call, draw no random numbers, keep its whole numbers "
                    "from overflowing, and not change an array through another name"
                )


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _named(violation: Any) -> Mapping[str, Any]:
    return violation if isinstance(violation, Mapping) else {"": violation}
