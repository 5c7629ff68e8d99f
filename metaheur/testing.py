"""Contract checks for plugin authors. The bundled components pass the same ones.

def test_my_operator():
    metaheur.testing.check_component(MyOperator())
"""

import json
import math
import pickle
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from metaheur.components import (
    Acceptance,
    Component,
    Constructor,
    Crossover,
    LocalSearch,
    Method,
    Perturbation,
)
from metaheur.errors import InputError, PluginError
from metaheur.problem import Problem
from metaheur.search import Search, solve
from metaheur.tsp import TSP

__all__ = ["check_component", "check_problem", "sample_problems"]

_ROUNDS = 3


def sample_problems() -> list[TSP]:
    """Return small TSPs of every awkward sort: tiny, degenerate, asymmetric and constrained."""
    rng = np.random.default_rng(0)
    points, matrix = rng.random((20, 2)), rng.integers(-10, 90, (12, 12))
    return [
        *(TSP.from_coords(points[:n], name=f"{n} points") for n in (1, 2, 3, 4, 5, 8, 20)),
        TSP.from_coords(np.zeros((7, 2)), name="one point seven times"),
        TSP.from_coords(points[:9], start=2, end=5, name="a path"),
        TSP.from_coords(points[:9], fixed_edges=[(0, 4)], name="a fixed edge"),
        TSP.from_coords(points[:9], backhauls=[6, 7, 8], name="backhauls"),
        TSP.from_matrix(matrix + matrix.T, name="a matrix"),
        TSP.from_matrix(matrix, name="asymmetric costs"),
    ]


def check_component(
    component: Any, problems: Iterable[Problem] | None = None, kind: type[Any] | None = None
) -> None:
    """Raise PluginError unless a component keeps its contract on each problem that it supports.

    Solutions must be valid, costs right, changes undone by `rollback`, and seeded runs the same.
    `problems` defaults to `sample_problems()`. A name or a plain function needs its `kind`, such
    as `metaheur.Perturbation`.
    """
    if kind is None:
        cls = component if isinstance(component, type) else type(component)
        kind = next((base for base in _EXERCISES if issubclass(cls, base)), None)
    if kind is None or kind not in _EXERCISES:
        raise InputError(f"pass as kind one of {', '.join(each.__name__ for each in _EXERCISES)}")
    chosen = kind.coerce(component)
    json.dumps(chosen.describe())
    offered = sample_problems() if problems is None else problems
    supported = [problem for problem in offered if chosen.supports(problem)]
    if not supported:
        raise PluginError(f"{chosen.title} supports none of the problems, so nothing was checked")
    for problem in supported:
        try:
            outcomes = [
                _EXERCISES[kind](Search(problem, seed=1, check=True), chosen) for _ in range(2)
            ]
            if outcomes[0] != outcomes[1]:
                raise PluginError(f"{chosen.title} differs between two runs with one seed; use rng")
        except PluginError as error:
            raise PluginError(f"on {problem.name or problem!r}: {error}") from error


def check_problem(problem: Problem) -> None:
    """Raise PluginError unless a problem and its default components keep their contracts."""
    for kind in _EXERCISES:
        if kind.kind in problem.defaults and kind.default_for(problem).supports(problem):
            check_component(kind.default_for(problem), [problem], kind)
    solution = Search(problem, seed=1).constructor()()
    values = pickle.loads(pickle.dumps(problem.decode(solution)))
    claimed = problem.objective(solution.cost)
    if not math.isfinite(claimed):  # A start may be infeasible, and then has no cost to compare.
        return
    if not math.isclose(problem.evaluate(values), claimed, rel_tol=1e-9, abs_tol=1e-9):
        raise PluginError("evaluate and a solution's cost disagree")


def _method(search: Search, method: Any) -> Any:
    result = solve(search.problem, method, iterations=_ROUNDS, seed=search.seed, check=True)
    if result.iterations > _ROUNDS:
        raise PluginError(f"{method.title} ran past its limit of iterations")
    return result.solution


def _constructor(search: Search, constructor: Any) -> Any:
    construct = search.constructor(constructor)
    return [search.problem.decode(construct()) for _ in range(_ROUNDS)]


def _in_place(kind: type[Component[Any]]) -> Callable[[Search, Any], Any]:
    def exercise(search: Search, operator: Any) -> Any:
        change, solution = search.bind(kind, operator), search.start()
        solution.commit()
        before, outcomes = solution.copy(), []
        for _ in range(_ROUNDS):
            change(solution)
            outcomes.append(search.problem.decode(solution))
        solution.rollback()
        if solution.cost != before.cost or search.problem.distance(solution, before):
            raise PluginError(f"rollback does not undo {operator.title}; it must not commit")
        return outcomes

    return exercise


def _crossover(search: Search, crossover: Any) -> Any:
    cross, construct = search.crossover(crossover), search.constructor()
    first = construct()
    seconds = [first.copy(), *(construct() for _ in range(_ROUNDS))]
    return [search.problem.decode(cross(first, second)) for second in seconds]


def _acceptance(search: Search, rule: Any) -> Any:
    accept, perturb, solution = search.acceptance(rule), search.perturbation(), search.start()
    answers = []
    for _ in search.loop(length=10 * _ROUNDS):
        solution.commit()
        current_cost = solution.cost
        perturb(solution)
        answers.append(accept(solution, current_cost))
        if not isinstance(answers[-1], bool | np.bool_):
            raise PluginError(f"{rule.title} must return True or False, not {answers[-1]!r}")
        search.report(solution)
        if not answers[-1]:
            solution.rollback()
    return answers


_EXERCISES: dict[Any, Callable[[Search, Any], Any]] = {
    Method: _method,
    Constructor: _constructor,
    Perturbation: _in_place(Perturbation),
    LocalSearch: _in_place(LocalSearch),
    Crossover: _crossover,
    Acceptance: _acceptance,
}
