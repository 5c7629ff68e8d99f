"""A real scheduler and worker processes, all on this machine's loopback address."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from distributed import Client, Event

import metaheur as mh
from metaheur.experiments import read_runs
from metaheur.tsp import generate

PROBLEM = generate.uniform(40, 1)


@pytest.fixture
def cluster(tmp_path, request):
    count = getattr(request, "param", 2)
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--no-dashboard"]
            local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(command + local, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        file = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", file)
        options = ("--scheduler-file", file, "--nthreads", "1", "--no-nanny")
        workers = [start("worker", *options) for _ in range(count)]
        with Client(scheduler_file=str(file), timeout=120, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
        yield json.loads(file.read_text())["address"], workers


def test_results_match_and_an_instance_is_loaded_once_a_worker(cluster, tmp_path):
    address, _ = cluster
    log = tmp_path / "loads"

    class Counted(mh.TSP):
        def __setstate__(self, state):
            vars(self).update(state)
            with log.open("a") as file:
                file.write("x")

    problem = Counted.from_coords(PROBLEM.coords)
    here, there = (
        mh.compare(problem, ["ils", "dpx"], seeds=8, iterations=5, **where)
        for where in ({}, {"scheduler": address})
    )
    assert [run.solution for run in there.runs] == [run.solution for run in here.runs]
    assert 1 <= len(log.read_text()) <= 2
    settings = {"methods": ["dpx", "gils"], "iterations": 3, "interval": 2, "seed": 1}
    assert mh.solve(PROBLEM, "islands", scheduler=address, **settings).solution == (
        mh.solve(PROBLEM, "islands", **settings).solution
    )


def test_a_traced_problem_runs_on_the_workers(cluster):
    rng = np.random.default_rng(0)
    problem = mh.BinaryProblem(
        60,
        mh.incremental(lambda x, price, covers: price @ x),
        violation=mh.incremental(lambda x, price, covers: np.maximum(0, 1 - covers @ x)),
        data=(rng.integers(1, 99, 60), 1 * (rng.random((30, 60)) < 0.2)),
    )
    here, there = (
        mh.compare(problem, ["sa", "auto"], seeds=2, evaluations=5000, **where)
        for where in ({}, {"scheduler": cluster[0]})
    )
    assert [run.error for run in there.runs] == [None] * 4
    assert [run.solution for run in there.runs] == [run.solution for run in here.runs]


def test_killing_a_worker_loses_no_run_and_counts_none_twice(cluster, tmp_path):
    address, workers = cluster
    stored_at_the_kill = []

    def kill_one():
        while len(list(tmp_path.glob("runs/*.json"))) < 4:
            time.sleep(0.01)
        workers[0].kill()
        stored_at_the_kill.append(len(list(tmp_path.glob("runs/*.json"))))

    threading.Thread(target=kill_one, daemon=True).start()
    comparison = mh.compare(
        PROBLEM, "ils", seeds=30, time_limit=0.1, scheduler=address, output=tmp_path
    )
    assert stored_at_the_kill[0] < 30
    assert comparison.failures == []
    for runs in (comparison.runs, read_runs(tmp_path)):
        assert sorted(run.seed for run in runs) == list(range(1, 31))


@pytest.mark.parametrize("cluster", [3], indirect=True)
def test_a_fatal_run_fails_alone_and_a_deserted_cluster_is_reported(cluster, monkeypatch):
    def fatal(search):
        search.start()
        if search.seed == 2:
            os._exit(1)

    address, _ = cluster
    (failure,) = mh.compare(PROBLEM, fatal, seeds=8, scheduler=address).failures
    assert (failure.seed, failure.error) == (
        2,
        "WorkerDiedError: the Dask worker died during this run",
    )
    # It had two tries, and no nanny restarts these workers. So the next try kills the last.
    monkeypatch.setattr("metaheur.parallel._dask._DESERTED_SECONDS", 1)
    with pytest.warns(mh.MetaheurWarning, match="no worker is left"):
        comparison = mh.compare(PROBLEM, fatal, seeds=40, scheduler=address)
    assert 2 in [run.seed for run in comparison.failures]
    assert all("no worker is left" in run.error for run in comparison.failures)


@pytest.mark.parametrize("cluster", [1], indirect=True)
def test_islands_inside_a_worker_and_beside_a_busy_one(cluster):
    address, _ = cluster
    with Client(address, set_as_default=False) as client:
        here = {"method": "islands", "interval": 2}
        nested = here | {"executor": client}
        (run,) = mh.compare(PROBLEM, [nested], seeds=1, iterations=2, executor=client).runs
        assert run.solution == mh.solve(PROBLEM, **here, iterations=2, seed=1).solution

        # The worker is not set free until `solve` has returned.
        began, free = Event(client=client), Event(client=client)
        busy = client.submit(lambda: (began.set(), free.wait()))
        began.wait()
        with pytest.warns(mh.MetaheurWarning, match="workers were busy"):
            assert mh.solve(PROBLEM, "islands", executor=client, time_limit=0.1).stopped == "time"
        free.set()
        busy.result()


def test_an_unreachable_scheduler_gives_a_clear_error(monkeypatch):
    monkeypatch.setattr("metaheur.parallel._dask._CONNECT_SECONDS", 1)
    with socket.socket() as ours:  # Bound, so that no one else has the port, and not listening.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(mh.InputError, match=f"cannot reach a Dask scheduler at {address}"):
            mh.compare(PROBLEM, "ils", seeds=1, scheduler=address)
