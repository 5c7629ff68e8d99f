"""Points in the plane or in space, one a row."""

import numpy as np

from metaheur.tsp.columns import unit_in
from metaheur.tsp.tables import squares
from metaheur.tsp.tables._table import Table, warn
from metaheur.tsp.tables.layouts import places
from metaheur.tsp.tables.layouts._axes import find_axes
from metaheur.tsp.tables.layouts._fit import SHAPED, UNLIKE, Fit
from metaheur.tsp.tables.layouts._stops import Stops
from metaheur.tsp.tables.request import Content, Request
from metaheur.tsp.tables.values import numbers

TITLE = "points"


def fit(table: Table, request: Request) -> Fit:
    """Points have two or three coordinates, which are not latitude and longitude."""
    axes = find_axes(table, request)
    if places.on_the_globe(axes, request):
        return Fit(UNLIKE, "it holds latitude and longitude")
    return axes.fit


def read(table: Table, request: Request) -> Content:
    """Return the points."""
    axes = find_axes(table, request)
    if request.open and axes.fit.score == SHAPED and len(table.sample) == len(axes.columns):
        squares.doubt(np.array([numbers(table.column(column)) for column in axes.columns]))
    stops = Stops(table, request, axes)
    titles, cells = zip(*stops.coordinates(), strict=True)
    points = np.column_stack(list(map(stops.numbers, titles, cells)))
    if len(axes.columns) == 1 and not request.metric and (np.abs(points[:, :2]) <= 180).all():
        warn(f"{titles[0]} is taken as x and y; if it holds degrees, use --metric great-circle")
    units = set(map(unit_in, titles))
    unit = units.pop() if len(units) == 1 else ""
    return stops.content("points", points, request.metric or "euclidean", titles, unit)
