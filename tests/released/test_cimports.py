"""A plugin can still `cimport` each name from where a release had it."""

import re
import subprocess
import sys
from pathlib import Path

import metaheur_kernels
from _metaheur_released.paths import MOVED

KERNELS = Path(metaheur_kernels.__file__).parent
LINES = (Path(__file__).parent / "cimports.txt").read_text().splitlines()
USES = """
cimport metaheur_kernels.ring

cdef int old_words(Costs costs, Fragments paths, Offspring child, MoveSpace space) except -1:
    cdef metaheur_kernels.ring.Ring ring = Ring()
    space.hold(paths.shuns(0, 1) or child.mend(0) or paths.shunned.empty())
    return costs.stage[0] + costs.stage_count + costs.take_stages([0]) + (costs.metric.stretch > 0)

cdef double old_fields(VectorMoves moves, Callback callback, Move* move) except -1:
    cdef Mixture mixture = moves.mixture
    cdef Pointer pointer = callback.pointer
    cdef int kind = mixture.pick(moves.rng)
    mixture.count_made(kind)
    if moves.sampling and moves.draw(kind, move) and not moves.vector.busy:
        return pointer(moves.vector.at, 0, 0, callback.data) * moves.penalty.first_weight
    return mixture.share[kind] + mixture.price[kind] + mixture.tried[kind] + mixture.made[kind]
"""


def test_every_released_name_at_its_old_path(tmp_path):
    rows = (line.split() for line in LINES)
    code = "".join(
        f"from metaheur_kernels.{old} cimport {', '.join(names)}\n" for old, *names in rows
    )
    code += USES
    if (KERNELS / "tour.pyx").exists():  # Only a wheel has .pxd files at the old paths.
        code = re.sub(r"metaheur_kernels(\.[a-z_]+)+", lambda old: MOVED.get(old[0], old[0]), code)
    (tmp_path / "plugin.pyx").write_text(code)
    command = [sys.executable, "-m", "cython", "--cplus", "-3", "-I", KERNELS.parent, "plugin.pyx"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
