"""`metaheur solve` on a small table imports only what it needs, as that is most of its time."""

import subprocess
import sys
from pathlib import Path

import pytest

from metaheur.components import registry

CAPITALS = Path(__file__).parents[3] / "examples/data/capitals.csv"
PLUGINS = {"metaheur_tsp", "metaheur_auto", "metaheur_pmedian"}
LIBRARIES = {"metaheur", "metaheur_kernels", "pluggy", "numpy", "cython_runtime"}
UNUSED = (
    *("metaheur.acceptance", "metaheur.custom", "metaheur.deap", "metaheur.experiments"),
    *("metaheur.parallel", "metaheur.moves", "metaheur.tsp.output", "metaheur.files._digest"),
    *("metaheur_auto.plan", "metaheur_auto.regions", "metaheur.search.threads"),
    *("concurrent", "hashlib", "importlib.metadata", "logging", "numpy.ma", "numpy.random"),
    *("random", "subprocess", "tempfile"),
)
CODE = """
import sys, numpy
before = set(sys.modules)
from metaheur.cli import main
main()
print(*set(sys.modules) - before)
"""


@pytest.mark.skipif(not registry._has_later_plugins(), reason="others' plugins are installed")
@pytest.mark.parametrize("limit", [[], ["--time", "600", "--iterations", "2"]])
def test_a_small_run_imports_little(limit):
    command = [sys.executable, "-c", CODE, "solve", CAPITALS, "--seed", "1", *limit]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    names = set(done.stdout.splitlines()[-1].split())
    packages = {name.partition(".")[0] for name in names} - sys.stdlib_module_names
    assert {name for name in packages if not name.startswith("_")} <= PLUGINS | LIBRARIES
    assert not names & set(UNUSED)
    assert sum(name.startswith("metaheur") for name in names) <= 160
