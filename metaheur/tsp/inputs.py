"""Make a TSP from points and costs in the forms that users have them, and tell what was read.

Every file and every object passes through `of_table`.
"""

import dataclasses
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from metaheur.errors import InputError, unknown_name
from metaheur.files import load
from metaheur.tables import Rules
from metaheur.tables._table import warn
from metaheur.tsp import _tsplib95
from metaheur.tsp.model import TSP
from metaheur.tsp.scheduling.tables import RouteRules
from metaheur.tsp.tables import _sources, graphs
from metaheur.tsp.tables.layouts.places import off_the_globe
from metaheur.tsp.tables.request import COSTS, STOPS, Content, Request
from metaheur_kernels.geometry.metric import METRIC_NAMES, Metric

of_graph, of_tsplib = graphs.build, _tsplib95.build

_READING_OPTIONS = ("table", "metric", "columns", "constraints")
_TIMED = ("windows", "service", "speed", "before")
_ROUNDED = ("euc_", "man_", "max_", "ceil_", "att")
# Rounding distorts the problem if neighbouring cities are about this close.
_COARSE_SPACING = 2


@dataclasses.dataclass
class _Handover:
    """As `constraints`, it takes the rules of a table and of a `second`, and the TSP gets none."""

    second: Any
    rules: Rules | None = None


def read_stops(
    source: Any, *, constraints: Any = None, read: Callable[..., TSP] | None = None, **options: Any
) -> tuple[TSP, Rules]:
    """Return the plain TSP in a file or a table, and its other columns, for another problem to use.

    The options are those of `load`, or of what is to `read` it, such as `TSP.from_coords`. Call
    `account` on the rules once you have taken what you need.
    """
    handover = _Handover(constraints)
    problem = (read or partial(load, problem="tsp"))(source, constraints=handover, **options)
    return problem, handover.rules or Rules(problem.labels)


def of_stops(model: type[TSP], source: Any, options: Mapping[str, Any]) -> TSP:
    """Return the problem on points or places."""
    return of_table(model, source, options, STOPS)


def of_costs(model: type[TSP], source: Any, options: Mapping[str, Any]) -> TSP:
    """Return the problem on a matrix, a triangle or arcs."""
    return of_table(model, source, options, COSTS)


def of_table(
    model: type[TSP],
    source: Any,
    options: Mapping[str, Any],
    layouts: tuple[str, ...] = STOPS + COSTS,
) -> TSP:
    """Return the problem in an object that has one of these `layouts`."""
    request, constraints = Request.of(options, layouts), options.get("constraints")
    given = {key: value for key, value in options.items() if key not in _READING_OPTIONS}
    known = TSP.__init__.__kwdefaults__ or {}
    for key in given.keys() - known.keys():
        raise unknown_name("option of a TSP", key, known)
    content, metric = _read(source, request)
    if content.labels is not None:
        given.setdefault("labels", content.labels)
    rules: Rules | None = None
    if content.rules or constraints is not None or request.assigned:
        rules = _rules_of(content, metric.n, given)
        route = RouteRules(rules, metric, given)
        second = constraints.second if isinstance(constraints, _Handover) else constraints
        lacking = [heading for heading in request.assigned if heading not in content.assigned]
        if is_table := not isinstance(second, bool | np.bool_ | None):
            rules.add(second, route.stops, request.assigned, lacking)
        elif lacking:
            raise unknown_name("column", lacking[0], content.headings)
        if isinstance(constraints, _Handover):
            constraints.rules, rules = rules, None
        else:
            given |= route.options(None if second is None else is_table or bool(second))
    if content.unit and any(key in given for key in _TIMED):
        given.setdefault("unit", content.unit)
    problem = model(metric, **given)
    if content.layout not in ("points", "matrix") or content.columns or content.unit:
        own = problem.reading
        layout = own.layout if content.layout == "points" else content.layout
        unit = own.unit or content.unit
        problem.reading = own._replace(layout=layout, columns=content.columns, unit=unit)
    if rules:
        problem.reading = rules.reading(problem.reading)
    return problem


def _read(source: Any, request: Request) -> tuple[Content, Metric]:
    if request.metric not in (None, *METRIC_NAMES):
        raise unknown_name("metric", request.metric, METRIC_NAMES)
    try:
        content = _sources.read(source, request)
        if request.metric and content.metric == "matrix":
            raise InputError(f"a metric cannot be chosen for a matrix, or any {content.layout}")
        metric = Metric(content.metric, content.data)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        ragged = "inhomogeneous" in str(error)  # NumPy's word for it.
        raise InputError("expected rows of numbers" if ragged else str(error)) from None
    if metric.name == "great-circle" and (wrong := off_the_globe(metric.data)):
        raise InputError(f"row {wrong[0]}: {wrong[1]}")
    if metric.name.startswith(_ROUNDED):
        _warn_if_coarse(metric)
    return content, metric


def _rules_of(content: Content, count: int, given: dict[str, Any]) -> Rules:
    """Return the table's rules, under the labels that the problem will have."""
    rules = content.rules or Rules(range(count))
    if given.get("labels") is not None:
        rules.labels = given["labels"] = list(given["labels"])
        if len(rules) != count:
            raise InputError(f"there are {len(rules)} labels for {count} cities")
    return rules


def _warn_if_coarse(metric: Metric) -> None:
    points, least = metric.data, _COARSE_SPACING * metric.n**0.5
    if metric.span > 1 + least * points.shape[1]:  # It adds up the extents.
        return
    if 0 < np.ptp(points, axis=0).max() < least and (points != np.round(points)).any():
        warn(
            f"{metric.name.upper()} rounds each distance to a whole number, and these points are "
            "too close for that; the metric euclidean does not round"
        )
