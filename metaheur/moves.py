"""Compiled moves on a tour, for operators written in Python.

Each function applies a move and returns the change in cost. Its `_delta` twin returns the
same and changes nothing.
"""

from metaheur_kernels.moves import (
    double_bridge,
    double_bridge_delta,
    or_opt,
    or_opt_delta,
    swap,
    swap_delta,
    two_opt,
    two_opt_delta,
)

__all__ = [
    "double_bridge",
    "double_bridge_delta",
    "or_opt",
    "or_opt_delta",
    "swap",
    "swap_delta",
    "two_opt",
    "two_opt_delta",
]
