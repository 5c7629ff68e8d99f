"""A real scheduler and two worker processes, all on this machine's loopback address."""

import contextlib
import json
import socket
import subprocess
import sys
import threading
import time

import pytest
from distributed import Client

import metaheur as mh
from metaheur.experiments import read_runs
from metaheur.tsp import generate

PROBLEM = generate.uniform(40, 1)


@pytest.fixture
def cluster(tmp_path):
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
        workers = [start("worker", *options) for _ in range(2)]
        with Client(scheduler_file=str(file), timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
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


def test_an_unreachable_scheduler_gives_a_clear_error(monkeypatch):
    monkeypatch.setattr("metaheur.parallel._dask._CONNECT_SECONDS", 1)
    with socket.socket() as ours:  # Bound, so that no one else has the port, and not listening.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(mh.InputError, match=f"cannot reach a Dask scheduler at {address}"):
            mh.compare(PROBLEM, "ils", seeds=1, scheduler=address)
