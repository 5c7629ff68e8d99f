"""Recognise the problems that tsplib95 has parsed, for the hook that converts them."""

from typing import Any

from metaheur.tsp.model import TSP


def is_parsed(source: Any) -> bool:
    """Return whether this is one of tsplib95's problems, without importing that."""
    return hasattr(source, "node_coords") and hasattr(source, "edge_weight_type")


def convert(parsed: Any, options: dict[str, Any]) -> TSP:
    """Return the TSP, with `options` as for `load`."""
    return TSP.from_tsplib(parsed, **options)
