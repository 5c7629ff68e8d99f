"""One call of metaheur or of a peer, in a process of its own, as a peer can crash."""

import concurrent.futures
import multiprocessing
import time
from typing import NamedTuple

import numpy as np

import metaheur as mh
from benchmarks.common import optima, path_of, tsplib
from benchmarks.kinds import as_tsplib, generated


class Outcome(NamedTuple):
    cost: float  # Recomputed by us; infinite if there was no tour.
    seconds: float  # Wall time of the call, without reading the file or building a matrix.


def instance(name: str) -> mh.TSP:
    return tsplib(name) if name in optima() else generated(name)


def matrix_of(problem: mh.TSP) -> np.ndarray:
    path = np.repeat(np.arange(problem.n), 2)
    rows = []
    for city in range(problem.n):
        path[::2] = city
        rows.append(problem.metric.legs(path)[::2])
    return np.array(rows, dtype=np.int64)


def ours(name: str, seconds: float, seed: int):
    problem, optimum = instance(name), optima().get(name)
    return lambda: mh.solve(problem, time_limit=seconds, target=optimum, seed=seed).solution


def lkh(name: str, seconds: float, seed: int, **extra):
    from elkai import _elkai

    settings = {
        "PROBLEM_FILE": ":stdin:",
        "RUNS": 1,
        "MAX_TRIALS": 10**9,
        "SEED": seed,
        "TIME_LIMIT": seconds,
        **extra,
    }
    if name in optima():
        settings |= {"OPTIMUM": int(optima()[name]), "STOP_AT_OPTIMUM": "YES"}
    parameters = "".join(f"{key} = {value}\n" for key, value in settings.items())
    text = path_of(name).read_text() if name in optima() else as_tsplib(generated(name))
    return lambda: [city - 1 for city in _elkai.solve_problem(parameters, text)]


def lkh_popmusic(name: str, seconds: float, seed: int):
    """LKH with candidates that are quicker to build, and better on clusters."""
    return lkh(name, seconds, seed, CANDIDATE_SET_TYPE="POPMUSIC", INITIAL_PERIOD=100)


def fast_tsp(name: str, seconds: float, seed: int):
    import fast_tsp  # It takes neither a seed nor a target.

    matrix = matrix_of(instance(name)).tolist()
    return lambda: fast_tsp.find_tour(matrix, seconds)


def ortools(name: str, seconds: float, seed: int):
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    matrix = matrix_of(instance(name)).tolist()

    def solve() -> list[int]:
        manager = pywrapcp.RoutingIndexManager(len(matrix), 1, 0)
        model = pywrapcp.RoutingModel(manager)
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        parameters.local_search_metaheuristic = guided
        parameters.time_limit.FromMilliseconds(round(1000 * seconds))
        found = model.SolveWithParameters(parameters)
        route, index = [], model.Start(0)
        while found and not model.IsEnd(index):
            route.append(manager.IndexToNode(index))
            index = found.Value(model.NextVar(index))
        return route

    return solve


SOLVERS = {
    "metaheur": ours,
    "lkh": lkh,
    "lkh-popmusic": lkh_popmusic,
    "fast-tsp": fast_tsp,
    "ortools": ortools,
}


def _call(solver: str, name: str, seconds: float, seed: int) -> Outcome:
    solve = SOLVERS[solver](name, seconds, seed)
    began = time.perf_counter()
    route = solve()
    took = time.perf_counter() - began
    return Outcome(instance(name).evaluate(route) if len(route) else np.inf, took)


def call(solver: str, name: str, seconds: float, seed: int) -> Outcome:
    instance(name)  # A forked process then has it.
    began = time.perf_counter()
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
        try:
            return process.submit(_call, solver, name, seconds, seed).result()
        except concurrent.futures.BrokenExecutor:
            return Outcome(np.inf, time.perf_counter() - began)
