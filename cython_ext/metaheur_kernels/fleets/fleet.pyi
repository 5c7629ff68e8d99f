from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from metaheur_kernels.geometry.metric import Metric

class Fleet:
    """`metaheur_vrp._compiling` builds the arguments. Times are whole ticks, or None."""

    n: int
    longest: bool
    def __init__(
        self,
        metric: Metric,
        stops: Mapping[str, Any],
        vehicles: Mapping[str, Any],
        times: Mapping[str, Any] | None,
        neighbours: ArrayLike,
        longest: bool,
    ) -> None: ...
    def unfit_alone(self) -> list[int]: ...
