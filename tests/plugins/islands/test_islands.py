import concurrent.futures
import multiprocessing
import threading
import time

import pytest

import metaheur as mh
from metaheur.tsp import generate
from metaheur_islands.island import Epoch, Island, evolve

PROBLEM = generate.uniform(60, 1)


@pytest.mark.parametrize(("topology", "informed"), [("ring", [0, 1, 2]), ("best", [0, 3, 3])])
def test_the_best_spreads_by_the_topology(topology, informed):
    good, starts = mh.solve(PROBLEM, seed=1), []

    def finder(search):
        search.report(PROBLEM.solution(good.solution))

    def idler(search):
        starts.append(search.start().cost == pytest.approx(good.cost))

    methods = [finder, idler, idler, idler]
    result = mh.solve(PROBLEM, "islands", methods=methods, topology=topology, iterations=3, seed=1)
    assert [sum(starts[i : i + 3]) for i in (0, 3, 6)] == informed
    assert result.cost == good.cost


def test_a_population_lasts_and_a_migrant_replaces_its_worst():
    search = mh.Search(PROBLEM, seed=1)
    method = mh.component("method", "dual-sga", population=5, crossover_rate=0, mutation_rate=0)
    first = evolve(PROBLEM, Epoch.of(search, Island(method, []), 1))
    assert len(first.members) == 5

    def idler(search):
        pass

    migrant = mh.solve(PROBLEM, seed=1).solution
    second = evolve(PROBLEM, Epoch.of(search, Island(idler, first.members, migrant=migrant), 1))
    assert second.members == [migrant, *first.members[:4]]


def test_the_result_does_not_depend_on_where_the_islands_run():
    settings = {"methods": ["dpx", "gils", "vns"], "interval": 2, "iterations": 3, "seed": 1}
    settings["methods.local_search"] = "two-opt"
    expected = mh.solve(PROBLEM, "islands", **settings).solution
    assert mh.solve(PROBLEM, "islands", workers=2, **settings).solution == expected
    with concurrent.futures.ThreadPoolExecutor(2) as executor:
        assert mh.solve(PROBLEM, "islands", executor=executor, **settings).solution == expected


def test_busy_workers_are_not_awaited_past_the_time_limit():
    free = threading.Event()
    with concurrent.futures.ThreadPoolExecutor(1) as executor:
        executor.submit(free.wait)
        try:
            with pytest.warns(mh.MetaheurWarning, match="workers were busy"):
                result = mh.solve(PROBLEM, "islands", executor=executor, time_limit=0.05)
        finally:
            free.set()
    assert result.stopped == "time"


def test_a_daemon_which_may_start_no_process_uses_threads(monkeypatch):
    settings = {"interval": 2, "iterations": 2, "seed": 1}
    expected = mh.solve(PROBLEM, "islands", **settings).solution
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert mh.solve(PROBLEM, "islands", workers=2, **settings).solution == expected


def test_what_processes_prepare_is_not_on_the_clock():
    class Slow(mh.TSP):
        def __setstate__(self, state):
            time.sleep(1)
            vars(self).update(state)

    problem, began = Slow.from_coords(PROBLEM.coords), time.monotonic()
    result = mh.solve(problem, "islands", workers=2, iterations=0)
    assert time.monotonic() - began - result.seconds >= 1
