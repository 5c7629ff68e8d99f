"""The manual's cost function in Cython compiles, and kernels call it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import metaheur as mh
import metaheur_kernels

BUILD = f"""
from Cython.Build import cythonize
from setuptools import Extension, setup

kernel = Extension("own", ["own.pyx"], language="c++", extra_compile_args=["-std=c++17", "-O0"])
folders = [{str(Path(metaheur_kernels.__file__).parents[1])!r}]
setup(ext_modules=cythonize(kernel, include_path=folders), script_args=["build_ext", "-i"])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the flags are those of GCC and Clang")
def test_a_function_in_cython(tmp_path, monkeypatch):
    pytest.importorskip("Cython")
    page = (Path(__file__).parents[3] / "docs/own-problem.md").read_text("utf-8")
    (tmp_path / "own.pyx").write_text(re.search(r"```cython\n(.*?)```", page, re.S)[1])
    subprocess.run([sys.executable, "-c", BUILD], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    from own import Displacement

    result = mh.solve(mh.PermutationProblem(12, Displacement()), evaluations=20_000, workers=2)
    assert (result.cost, result.solution) == (0, list(range(12)))
    with pytest.raises(NotImplementedError, match="Displacement has no cdef method delta"):
        mh.solve(mh.PermutationProblem(12, Displacement(), deltas={"swap": Displacement()}))
