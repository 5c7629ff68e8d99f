"""The search driver: components, seed, best so far, history and events."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from metaheur.components import (
    Acceptance,
    Component,
    Constructor,
    Crossover,
    LocalSearch,
    Method,
    Perturbation,
    Spec,
    number,
    registry,
)
from metaheur.components._checking import guarded, verify
from metaheur.components._returns import watched
from metaheur.errors import InfeasibleError, InputError, PluginError
from metaheur.problem import Problem
from metaheur.search._budget import Budget
from metaheur.search._listeners import manager_of
from metaheur.search._result import Improvement, LogRows, OperatorUse, Result
from metaheur_kernels.clock import OutOfTime
from metaheur_kernels.rng import Rng
from metaheur_kernels.structures.tracker import Tracker

T = TypeVar("T")
Bound = TypeVar("Bound", bound=Callable[..., Any])

# A running real-valued cost is a sum of rounded parts, so a target needs some slack.
_TARGET_SLACK = 1e-9


def goal_for(target: float) -> float:
    """Return the highest cost that counts as reaching `target`."""
    return target + min(_TARGET_SLACK * abs(target), 0.5)


def counts_evaluations(method: Any, problem: Problem) -> bool:
    """Return whether a method, which may be a plain function, has its evaluations counted."""
    if isinstance(method, Method):
        return method.counts_evaluations(problem)
    return problem.counts_evaluations


class Search(Budget):
    """One run on one problem. A method gets its components, limits and randomness from here.

    The clock starts when the search is made. `listeners` are objects with event hooks, which
    hear of this search alone. A `quiet` search is part of another, so plugins do not hear of it.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        evaluations: int | None = None,
        target: float | None = None,
        seed: int | None = None,
        workers: int = 1,
        listeners: Iterable[object] = (),
        check: bool = False,
        quiet: bool = False,
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError(
                f"expected a problem, not {type(problem).__name__}: "
                "make one with load, TSP.from_coords or TSP.from_matrix"
            )
        problem.before_search()
        if time_limit is not None:
            registry.load_all()  # Or a method might spend its time on importing a component.
        super().__init__(time_limit, iterations, evaluations)
        #: The problem that is being solved.
        self.problem: Any = problem
        #: The seed of `rng`.
        self.seed: int = (
            int.from_bytes(os.urandom(4)) if seed is None else number("seed", seed, int)
        )
        #: The source of all randomness in this search. Its methods are named as in `random`.
        self.rng = Rng(self.seed)
        #: How many threads a method may use.
        self.workers: int = number("workers", workers, int, 1, 1024)
        #: A method with a population takes it from here, and keeps it here as it goes, for
        #: checkpoints and for the next method.
        self.members: Sequence[Any] = ()
        #: Whether every solution and cost is verified.
        self.check = bool(check)
        #: The cost at which to stop, in the user's sense.
        self.target: float | None = None if target is None else number("target", target, float)
        #: No solution costs less than this, if it is known.
        self.lower_bound: float | None = None
        self._quiet = quiet
        self._history: list[Improvement] = []
        self._uses: dict[tuple[str, str], OperatorUse] = {}
        self._unsettled: list[Callable[[], object]] = []
        self._log: Any = None
        self._shared: dict[Hashable, Any] = {}
        self._working: Any = None
        if self.target is not None:
            feasible = math.nextafter(problem.infeasible_from, -math.inf)
            self._goal = min(goal_for(problem.to_user_cost(self.target)), feasible)
        if check:
            self.report = self._checked_report  # type: ignore[method-assign]
        self._listeners = manager_of(listeners)

    # Components

    def bind(self, kind: type[Component[Bound]], spec: Spec = None) -> Bound:
        """Return the callable for a component of `kind`; None means the problem's default."""
        chosen = kind.default_for(self.problem) if spec is None else kind.coerce(spec)
        bound: Bound = chosen.fitted(self.problem).bind(self)
        bound = watched(kind.kind, chosen.title, bound, self.problem)
        if self.check:
            bound = guarded(kind.kind, chosen.title, bound, self.problem)
        return bound

    def constructor(self, spec: Spec = None) -> Callable[[], Any]:
        """Return `construct()`."""
        return self.bind(Constructor, spec)

    def perturbation(self, spec: Spec = None) -> Callable[[Any], object]:
        """Return `perturb(solution)`."""
        return self.bind(Perturbation, spec)

    def local_search(self, spec: Spec = None) -> Callable[[Any], object]:
        """Return `improve(solution)`."""
        return self.bind(LocalSearch, spec)

    def crossover(self, spec: Spec = None) -> Callable[[Any, Any], Any]:
        """Return `cross(first, second)`."""
        return self.bind(Crossover, spec)

    def acceptance(self, spec: Spec = "better") -> Callable[[Any, float], bool]:
        """Return `accept(candidate, current_cost)`."""
        return self.bind(Acceptance, spec)

    def shared(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` returned for `key`, calling it once in this search."""
        if key not in self._shared:
            self._shared[key] = make()
        value: T = self._shared[key]
        return value

    # Solutions

    def start(self, constructor: Spec = None) -> Any:
        """Return a solution to work on: the best so far if there is one, or else a new one.

        This is how a method takes up an initial solution, or the work of the method before.
        """
        self._working = self.best() if self.has_solution else self.constructor(constructor)()
        self.report(self._working)
        return self._working

    def best(self) -> Any:
        """Return a copy of the best solution so far."""
        if not self.has_solution:
            raise PluginError("no solution has been reported: call search.report(solution)")
        best = self._best.copy()
        if self.problem.counts_evaluations and hasattr(best, "clock"):
            best.clock = self.clock  # It counts the moves that Python code makes on it.
        return best

    def others(self) -> list[Any]:
        """Return copies of the `members`, less one that is the best solution."""
        members = [member.copy() for member in self.members]
        costs = [member.cost for member in members]
        if self.best_cost in costs:
            del members[costs.index(self.best_cost)]
        return members

    # Records

    @property
    def logbook(self) -> Any:
        """The `deap.tools.Logbook` of a population method, or None."""
        self._log = LogRows.opened(self._log)
        return self._log

    @logbook.setter
    def logbook(self, logbook: Any) -> None:
        self._log = logbook

    def log(self, **row: Any) -> None:
        """Add a row to the logbook."""
        if self._log is None:
            self._log = LogRows()
        self._log.record(**row)

    def use_of(self, kind: str, name: str) -> OperatorUse:
        """Return the record of an operator's calls, to add to. The result carries them all."""
        return self._uses.setdefault((kind, name), OperatorUse(kind, name))

    def _after_run(self, settle: Callable[[], object]) -> None:
        """Have `settle` called when the present `run` ends, to bring its records up to date."""
        self._unsettled.append(settle)

    @property
    def history(self) -> Sequence[Improvement]:
        """The new best costs so far, in the user's sense, and when each was reached."""
        return self._history

    def _recall(self, best: Any, history: Sequence[Improvement]) -> None:
        """Take up the best solution and the history of an earlier part of this run."""
        self.report(best)
        self._flush()
        if history:
            self.best_seconds, self.best_iteration, cost = history[-1]
            if self._history and math.isclose(cost, self._history[-1].cost):
                self._history.pop()
            self._history[:0] = history

    def _checked_report(self, solution: Any) -> bool:
        verify(self.problem, solution, "the method")
        return Tracker.report(self, solution)

    # Running

    def branch(
        self,
        problem: Problem | None = None,
        iterations: int | None = None,
        workers: int = 1,
        listeners: Iterable[object] = (),
    ) -> Search:
        """Return a quiet search for a thread or a sub-problem, with a generator of its own.

        It shares this search's clock, with its limits on time and evaluations, so it must not have
        stages of its own.
        Pass its iterations to `add_iterations` if they should count here.
        """
        twin = Search(
            self.problem if problem is None else problem,
            iterations=iterations,
            seed=self.rng.new_seed(),
            workers=workers,
            listeners=listeners,
            check=self.check,
            quiet=True,
        )
        twin.clock, twin._deadline = self.clock, self._deadline
        twin._uses = self._uses
        if problem is None:
            twin._shared = self._shared
        return twin

    def run(self, method: Spec) -> None:
        """Run a method within this search. It starts from the best solution so far, if any."""
        outer = len(self._unsettled)
        try:
            with contextlib.suppress(OutOfTime):
                self.bind(Method, method)(self)
        finally:
            # A descent that was cut short has not been reported, and may be the best there is.
            if self._working is not None:
                self.report(self._working)
            while len(self._unsettled) > outer:
                self._unsettled.pop()()

    def result(self, method: Spec = None, stopped: str | None = None) -> Result:
        """Return the best solution so far as a Result, with `method` as its source.

        Raises InfeasibleError if that solution breaks a constraint.
        """
        self._flush()
        return self.result_for(self.best(), method, stopped or self.stopped or "converged")

    def _rescue(self, method: Spec) -> Result | None:
        """Return the result so far of a run that an exception has ended, if there is one."""
        if not self.has_solution:
            return None
        try:
            return self.result(method, "interrupted")
        except InfeasibleError:
            return None
        except Exception:  # The problem's own `evaluate` may be what fails.
            cost = self.problem.to_user_cost(self.best_cost)
            if not math.isfinite(cost) or self.best_cost >= self.problem.infeasible_from:
                return None
            return self._result(self.problem.decode(self.best()), cost, method, "interrupted")

    def result_for(self, solution: Any, method: Spec, stopped: str) -> Result:
        """Return a Result for any solution. Another thread may call this during the search."""
        values = self.problem.decode(solution)
        return self._result(values, self.problem.evaluate(values), method, stopped)

    def _result(self, values: Any, cost: float, method: Spec, stopped: str) -> Result:
        source = None if method is None else Method.coerce(method)
        return Result(
            cost=cost,
            solution=values,
            labels=self.problem.labels_of(values),
            method=source.title if source else "custom",
            parameters=source.settings() if source else {},
            seed=self.seed,
            iterations=self.iterations,
            evaluations=self.evaluations if counts_evaluations(source, self.problem) else None,
            seconds=self.elapsed,
            stopped=stopped,
            history=list(self._history),
            problem=self.problem,
            lower_bound=self.lower_bound,
            logbook=self._log,
            operators=[dataclasses.replace(use) for use in list(self._uses.values())],
        )

    def emit(self, event: str, **arguments: Any) -> None:
        """Call an event hook on this search's listeners and on every plugin."""
        installed = None if self._quiet else registry.manager(every=False)
        for plugins in (self._listeners, installed):
            if plugins is not None and (hook := getattr(plugins.hook, event)).get_hookimpls():
                hook(search=self, **arguments)

    def _announce(self) -> None:
        cost = self.problem.to_user_cost(self.best_cost)
        if not math.isfinite(cost) or self.best_cost >= self.problem.infeasible_from:
            return  # An infeasible solution is no improvement to the user.
        improvement = Improvement(self.best_seconds, self.best_iteration, cost)
        self._history.append(improvement)
        self.emit("metaheur_best_improved", improvement=improvement)
