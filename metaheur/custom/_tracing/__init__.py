"""The tracer: calls a NumPy function once with stand-ins, and records a graph of what it does.

`array` has the stand-in, which hands each NumPy function to a rule. The rules are in `elementwise`,
`reductions`, `products`, `indexing`, `counting` and `rearranging`, and write to the `tape`.
`scope` calls the user's function. `objective` and `model` turn the tape into the graph that
`metaheur_kernels._incremental` evaluates.
"""

from typing import TYPE_CHECKING, Any

from metaheur.custom._tracing.decorator import (
    incremental,
    is_incremental,
    undecorated,
    wraps_incremental,
)

if TYPE_CHECKING:
    from metaheur.custom._tracing.model import TracedModel

__all__ = ["incremental", "is_incremental", "trace", "undecorated", "wraps_incremental"]


def trace(*functions_and_values: Any, **options: Any) -> "TracedModel":
    """Return `TracedModel(...)`. Its rules and kernels are imported only now."""
    from metaheur.custom._tracing.model import TracedModel

    return TracedModel(*functions_and_values, **options)
