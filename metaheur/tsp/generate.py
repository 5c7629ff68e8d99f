"""Random and constructed instances, for experiments."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.components import number
from metaheur.errors import InputError
from metaheur.files.limits import MOST_CITIES
from metaheur.tsp.model import TSP

#: Random points fill a square with this side.
SIDE = 100.0
_CITIES_A_CLUSTER = 100


def uniform(n: int, seed: int | None = None) -> TSP:
    """Return `n` points drawn uniformly from the square."""
    return TSP.from_coords(_points(n, _generator(seed)), name=f"uniform{n}")


def clustered(n: int, seed: int | None = None) -> TSP:
    """Return `n` points in Gaussian clusters of about 100, whose centres are uniform."""
    rng = _generator(seed)
    centres = _points(max(1, _count(n) // _CITIES_A_CLUSTER), rng)
    scatter = rng.normal(0, SIDE / np.sqrt(n), (n, 2))
    points = centres[rng.integers(len(centres), size=n)] + scatter
    return TSP.from_coords(points, name=f"clustered{n}")


def double_circle(n: int = 24, radius: float = 0.5) -> TSP:
    """Return `n` points, half on the unit circle and half at the same angles on an inner one."""
    if _count(n) % 2:
        raise InputError(f"a double circle needs an even number of cities, not {n}")
    angles = np.linspace(0, 2 * np.pi, n // 2, endpoint=False)
    outer = np.column_stack([np.cos(angles), np.sin(angles)])
    inner = outer * number("radius", radius, float, 0, 1)
    return TSP.from_coords(np.vstack([outer, inner]), name=f"double-circle{n}")


def backhaul(n: int, seed: int | None = None, share: float = 0.3) -> TSP:
    """Return a depot at the square's centre and `n - 1` uniform customers, `share` backhauls."""
    points = _points(n, _generator(seed))
    points[0] = SIDE / 2
    pickups = round(number("share", share, float, 0, 1) * (n - 1))
    return TSP.from_coords(points, depot=0, backhauls=range(n - pickups, n), name=f"backhaul{n}")


def _count(n: Any) -> int:
    return int(number("the number of cities", n, int, 1, MOST_CITIES))


def _generator(seed: int | None) -> np.random.Generator:
    return np.random.default_rng(None if seed is None else number("seed", seed, int) % 2**64)


def _points(n: int, rng: np.random.Generator) -> NDArray[np.float64]:
    return rng.uniform(0, SIDE, (_count(n), 2))
