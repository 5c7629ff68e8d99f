import csv
import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from metaheur.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector the modules and tests, which all live to the end."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A shell's background job inherits an ignored SIGINT, and tests of Ctrl-C would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmarks."""
    if not os.environ.get("METAHEUR_DATA"):
        pytest.skip("METAHEUR_DATA is not set to the folder of public benchmarks")
    return Path(os.environ["METAHEUR_DATA"])


@pytest.fixture(scope="session")
def optima(data):
    with (data / "tsplib" / "optima.csv").open() as file:
        return {row["name"]: int(row["optimum"]) for row in csv.DictReader(file)}


@pytest.fixture
def cli(capsys):
    """Run the command line in this process, and return (status, stdout, stderr)."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
