import numpy as np
from numpy.typing import ArrayLike, NDArray

METRIC_NAMES: tuple[str, ...]

class Metric:
    name: str
    data: NDArray[np.float64]
    n: int
    symmetric: bool
    integral: bool
    forbids: bool
    ceiling: float
    distorts: bool
    span: float
    norm: float
    def __init__(self, name: str, data: ArrayLike) -> None: ...
    def distance(self, a: int, b: int) -> float: ...
    def legs(self, cities: ArrayLike) -> NDArray[np.float64]: ...
    def embedding(self) -> NDArray[np.float64] | None: ...
