"""DEAP's operators in our slots. They work on lists, and draw from the global generator."""

from __future__ import annotations

import contextlib
import functools
import inspect
import random
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from metaheur.errors import InputError, MetaheurWarning, PluginError

if TYPE_CHECKING:
    from metaheur.search import Search

_BY_SHARE_OF_FITNESS = ("selRoulette", "selStochasticUniversalSampling")
_generator_lock = threading.RLock()


def unwrapped(function: Any) -> Any:
    """Return the function inside any partials."""
    while isinstance(function, functools.partial):
        function = function.func
    return function


def follows_deap(kind: str, function: Any) -> bool:
    """Return whether a function for a slot is DEAP's own, or an entry of a toolbox."""
    module = getattr(unwrapped(function), "__module__", None) or ""
    registered = isinstance(function, functools.partial) and hasattr(function, "__name__")
    return kind in _ADAPTERS and (registered or module.startswith("deap."))


@contextlib.contextmanager
def seeded_random(seed: int) -> Iterator[None]:
    """Seed the global generator, and put its state back afterwards."""
    state = random.getstate()
    random.seed(seed)
    try:
        yield
    finally:
        random.setstate(state)


def warn_of_roulette(select: Any, problem: Any) -> None:
    """Warn of a selection that would favour the worst members, as it takes costs for profits."""
    name = getattr(unwrapped(select), "__name__", "")
    if name in _BY_SHARE_OF_FITNESS and not problem.maximize:
        message = f"{name} favours high values, and this problem is minimised; use selTournament"
        warnings.warn(message, MetaheurWarning, stacklevel=2)


def adapted(component: Any, search: Search) -> Callable[..., Any]:
    """Return a component's DEAP operator with the arguments of its slot."""
    operator = _completed(component, search.problem)
    warn_of_roulette(operator, search.problem)

    def call(*arguments: Any) -> Any:
        with _generator_lock, seeded_random(search.rng.new_seed()):
            return operator(*arguments)

    def solution(values: Any) -> Any:
        try:
            made = search.problem.solution(values)
        except (ValueError, TypeError) as error:
            raise PluginError(f"{component.title} does not suit this problem: {error}") from error
        search.clock.spend(search.problem.counts_evaluations)
        return made

    return _ADAPTERS[component.kind](call, lambda each: list(search.problem.decode(each)), solution)


def _completed(component: Any, problem: Any) -> Callable[..., Any]:
    """Give the operator the usual values of the arguments that DEAP has no defaults for."""
    usual = {"tournsize": 3, "indpb": 0.5 if component.kind == "crossover" else 1 / problem.size}
    if hasattr(problem, "low") and hasattr(problem, "high"):
        usual |= {"low": _bounds(problem.low), "up": _bounds(problem.high)}
    parameters = list(inspect.signature(component.function).parameters.values())
    missing = [
        each.name
        for each in parameters[len(component.arguments) :]
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    completed = functools.partial(
        component.function, **{k: usual[k] for k in missing if k in usual}
    )
    try:
        inspect.signature(completed).bind(*component.arguments)
    except TypeError as error:
        raise InputError(
            f"{component.title} does not fit as a {component.kind}, which is called with "
            f"({', '.join(component.arguments)}): {error}. Set any others with functools.partial"
        ) from None
    return completed


def _bounds(bounds: Any) -> Any:
    return bounds.tolist() if hasattr(bounds, "tolist") else bounds


def _constructor(build: Any, values: Any, solution: Any) -> Callable[[], Any]:
    return lambda: solution(build())


def _mutation(mutate: Any, values: Any, solution: Any) -> Callable[[Any], None]:
    return lambda current: current.restore(solution(mutate(values(current))[0]))


def _crossover(mate: Any, values: Any, solution: Any) -> Callable[[Any, Any], Any]:
    return lambda first, second: solution(mate(values(first), values(second))[0])


_ADAPTERS: dict[str, Callable[[Any, Any, Any], Callable[..., Any]]] = {
    "constructor": _constructor,
    "perturbation": _mutation,
    "local_search": _mutation,
    "crossover": _crossover,
    "selection": lambda select, values, solution: select,
}
