"""Generated instances of several kinds, so that tuning does not fit particular files.

A name such as "boards3000" gives the kind and the cities. Costs are whole numbers below 65,536,
which every peer takes.
"""

import functools
import re

import numpy as np

import metaheur as mh
from metaheur.tsp import generate

SIDE = 30_000


def uniform(n: int, rng: np.random.Generator) -> np.ndarray:
    return rng.uniform(0, SIDE, (n, 2))


def clustered(n: int, rng: np.random.Generator) -> np.ndarray:
    return generate.clustered(n, int(rng.integers(2**32))).coords * (SIDE / generate.SIDE)


def grid(n: int, rng: np.random.Generator) -> np.ndarray:
    """Two thirds of a lattice's points. Many tours tie."""
    width = int(np.sqrt(1.5 * n)) + 1
    cells = rng.choice(width**2, n, replace=False)
    return np.column_stack(np.divmod(cells, width)) * (SIDE // width)


def boards(n: int, rng: np.random.Generator) -> np.ndarray:
    """Dense rows and blocks of holes, far apart, as on a circuit board."""
    holes = set()
    while len(holes) < n:
        left, bottom = rng.integers(0, 2400, 2)
        shape = (rng.choice([1, 2, 2, 4, 10]), rng.integers(2, max(3, n // 40)))
        columns, rows = rng.permutation(shape)
        holes |= {(left + 6 * x, bottom + 6 * y) for x in range(columns) for y in range(rows)}
    return rng.permutation(sorted(holes)[:n])


def streets(n: int, rng: np.random.Generator) -> np.ndarray:
    """Asymmetric: distances between uniform points, each up to a third longer."""
    points = uniform(n, rng)
    return np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 4 / 3, (n, n))


def cranes(n: int, rng: np.random.Generator) -> np.ndarray:
    """Asymmetric: from where one load is put down to where the next is picked up."""
    pickups = uniform(n, rng)
    drops = pickups + rng.normal(0, SIDE / np.sqrt(n), (n, 2))
    return np.linalg.norm(drops[:, None] - pickups, axis=2)


POINTS = {kind.__name__: kind for kind in (uniform, clustered, grid, boards)}
MATRICES = {kind.__name__: kind for kind in (streets, cranes)}


@functools.cache
def generated(name: str) -> mh.TSP:
    kind, n = re.fullmatch(r"(\D+)(\d+)", name).groups()
    values = np.rint((POINTS | MATRICES)[kind](int(n), np.random.default_rng(int(n))))
    if kind in POINTS:
        return mh.TSP.from_coords(values, "EUC_2D", name=name)
    np.fill_diagonal(values, 0)
    return mh.TSP.from_matrix(values, name=name)


def as_tsplib(problem: mh.TSP) -> str:
    """The text that LKH reads."""
    if problem.symmetric:
        head = "TYPE: TSP\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
        rows = np.column_stack([np.arange(1, problem.n + 1), problem.coords])
    else:
        head = "TYPE: ATSP\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        head, rows = f"{head}EDGE_WEIGHT_SECTION", problem.metric.data
    body = "\n".join(" ".join(map(str, row)) for row in rows.astype(int).tolist())
    return f"DIMENSION: {problem.n}\n{head}\n{body}\nEOF\n"
