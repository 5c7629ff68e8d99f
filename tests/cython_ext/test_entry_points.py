"""No arguments crash the interpreter, in any compiled module that there is."""

import os
import subprocess
import sys

import pytest

import support


@pytest.mark.skipif(not hasattr(os, "fork"), reason="each entry point is tried in a fork")
def test_no_entry_point_crashes():
    script = os.path.join(os.path.dirname(support.__file__), "entry_points.py")
    rounds = os.environ.get("METAHEUR_FUZZ", "100")
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-X", "faulthandler", script, rounds]
    done = subprocess.run(command, capture_output=True, text=True, env=one_thread, check=True)
    lines = done.stdout.splitlines()
    assert [line for line in lines if not line.startswith("sound")] == [], done.stderr
    assert "sound metaheur_kernels.tour.Tour" in lines
