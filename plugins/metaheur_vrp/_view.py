"""How plans are printed, saved and drawn."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.files import figures
from metaheur.tsp import output
from metaheur.tsp.scheduling import Schedule, Visit
from metaheur_vrp._routes import Route
from metaheur_vrp._values import shown, tidy
from metaheur_vrp.formats import _plans
from metaheur_vrp.model import VRP

_MOST_PRINTED = 60
# A timeline has a row for each stop up to this many, and beyond that one for each route.
_MOST_ROWS = 45


class PlanView(mh.View):
    """Shows a plan with a line for each route, as a table, on a map and on a timeline."""

    problem_type = VRP
    problem: VRP

    def labels(self, values: Any) -> list[list[Any]]:
        """Return the labels of each route's stops."""
        return [self._named(stops) for _, stops in values]

    def values(self, values: Any, labels: Any) -> Any:
        """Go by the labels, which still fit after the input has been sorted."""
        places = self.problem.places
        if not places.labelled or not _plans.has_distinct_labels(self.problem):
            return values
        try:
            pairs = list(zip(values, labels, strict=True))
            return [(kind, [places.position(str(a)) for a in names]) for (kind, _), names in pairs]
        except mh.InputError:
            raise
        except (TypeError, ValueError):
            return values

    def schedule(self, values: Any) -> list[Schedule | None] | None:
        """Return the visits of each route, that of its start first."""
        routes = self.problem.routes(values)
        return None if self.problem.times is None else [route.schedule for route in routes]

    def walk(self, values: Any) -> list[list[Any]]:
        """Return the labels along each route, with its depots."""
        return [self._named(route.path) for route in self.problem.routes(values)]

    def summary(self, result: mh.Result) -> list[str]:
        problem = self.problem
        routes, left_out = problem.routes(result.solution), problem.left_out(result.solution)
        width = max([8, *(len(route.name) for route in routes)])
        counted = "; the cost counts only the longest" * (problem.minimize == "longest")
        distance = self._distance(math.fsum(route.distance for route in routes))
        lines = [f"routes   {len(routes)}, with a distance of {distance} in all{counted}"]
        lines += [f"{route.name:{width}} {self._line(route)}" for route in routes]
        if any(prize is not None for prize in problem.stops.prizes):
            won, lost = self._prizes(left_out)
            lines.append(f"prizes   {won:.10g} collected, {lost:.10g} left")
        return lines + [f"left out {self._listed(left_out)}"] * bool(left_out)

    def table(self, result: mh.Result) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {"route": [], "vehicle": [], "order": [], "label": []}
        for route in self.problem.routes(result.solution):
            for name, column in self._columns(route).items():
                columns.setdefault(name, []).extend(column)
        return columns

    def record(self, result: mh.Result) -> Mapping[str, Any]:
        problem, routes = self.problem, self.problem.routes(result.solution)
        left_out = problem.left_out(result.solution)
        record: dict[str, Any] = {
            "labels": [[*map(str, labels)] for labels in result.labels],
            "minimize": problem.minimize,
            "routes": [
                self._about(route)
                | {"loads": [[*map(tidy, load)] for load in route.loads]}
                | ({} if route.schedule is None else route.schedule.as_record())
                for route in routes
            ],
            "left_out": left_out,
        }
        if any(prize is not None for prize in problem.stops.prizes):
            record["collected"] = tidy(self._prizes(left_out)[0])
        return record

    def writers(self) -> dict[str, Callable[[mh.Result], str]]:
        metric, labels = self.problem.places.metric, self.problem.labels

        def on_a_map(write: Any) -> Callable[[mh.Result], str]:
            return lambda result: write(metric, labels, self._trips(result.solution))

        found = {".sol": _plans.as_sol, ".csv": lambda result: output.csv_text(self.table(result))}
        maps = {".geojson": on_a_map(output.geojson_text), ".gpx": on_a_map(output.gpx_text)}
        return found if output.degrees(metric) is None else found | maps

    def draw(self, values: Any, axes: Any) -> bool:
        problem, trips = self.problem, self._trips(values)
        if problem.places.coords is None:  # A matrix has no map, so it gets its routes' lengths.
            names = [figures.literal(trip.name) for trip in trips]
            colours = [f"C{index}" for index in range(len(trips))]
            axes.barh(names, [trip.properties["distance"] for trip in trips], color=colours)
            axes.set_xlabel("distance")
            axes.invert_yaxis()
        else:
            trips = trips or [output.Trip("", [depot]) for depot in problem.depots]
            backhauls = sorted(problem.stops.backhauls)
            output.draw_map(axes, problem.places.metric, problem.labels, trips, backhauls)
        return True

    def draw_schedule(self, values: Any, axes: Any) -> None:
        times, routes = self.problem.times, self.problem.routes(values)
        assert times is not None
        stops = [place for route in routes for place in route.path]
        by_stop, rows = len(stops) <= _MOST_ROWS, itertools.count()
        names = self._named(stops) if by_stop else [route.name for route in routes]
        moments = [time for route in routes for visit in _visits(route) for time in visit]
        day = min(moments, default=0), max(moments, default=0)
        for route in routes:
            visits = _visits(route)
            if by_stop:
                pairs = zip(route.path, visits, strict=True)
                windows = np.array([times.window_at(place, visit.start) for place, visit in pairs])
                own = [next(rows) for _ in visits]
                names[own[0]] = f"{route.name}: {names[own[0]]}"
            else:
                windows, own = None, [next(rows)] * len(visits)
            output.draw_timeline(axes, times.timing, visits, own, names, windows, day)

    def _line(self, route: Route) -> str:
        facts = [self._distance(route.distance)]
        if route.loads.any():
            facts.append(f"load {shown(route.loads.max(axis=0))}")
        if route.schedule is not None and (times := self.problem.times) is not None:
            # A clock shows the minute that has begun.
            moments = route.schedule[0].departure, route.schedule.finish
            rounded = (math.floor(t + 1e-9) if times.timing.clock else round(t, 2) for t in moments)
            facts.append(" to ".join(map(times.timing.shown, rounded)))
        return f"{', '.join(facts)}: {self._listed(route.path)}"

    def _columns(self, route: Route) -> dict[str, Sequence[Any]]:
        """Return a row for each place on a route: the leg to it, and the load on leaving it."""
        problem, path, metric = self.problem, route.path, self.problem.places.metric
        columns: dict[str, Sequence[Any]] = {
            "route": [route.name] * len(path),
            "vehicle": [route.kind] * len(path),
            "order": range(1, len(path) + 1),
            "label": self._named(path),
        }
        if problem.places.coords is not None:
            globe = output.degrees(metric)
            points = (metric.data if globe is None else globe)[path].T.tolist()
            names = "xyz" if globe is None else ("latitude", "longitude")
            columns |= dict(zip(names, points, strict=False))
        legs = [0, *route.legs]
        columns |= {"leg": [*map(tidy, legs)], "total": [*map(tidy, itertools.accumulate(legs))]}
        for part, loads in enumerate(route.loads.T.tolist(), 1):
            name = "load" if route.loads.shape[1] == 1 else f"load_{part}"
            columns[name] = [*map(tidy, loads), 0][: len(path)]
        if problem.times is not None:
            columns |= _visits(route).columns(problem.times.timing)
        if not _plans.has_distinct_labels(problem):
            columns["position"] = path
        return columns

    def _trips(self, values: Any) -> list[output.Trip]:
        trips = []
        for route in self.problem.routes(values):
            about, columns, notes = self._about(route), self._columns(route), self._notes(route)
            trips.append(output.Trip(route.name, route.path, False, about, columns, notes))
        return trips

    def _notes(self, route: Route) -> list[str]:
        """Return the time of arrival at each place on a route, and the load on leaving it."""
        facts = []
        if (times := self.problem.times) is not None:
            facts.append([f"arrival {times.timing.shown(v.arrival)}" for v in _visits(route)])
        if route.loads.any():
            facts.append([*(f"load {shown(load)}" for load in route.loads), "load 0"])
        return [", ".join(each) for each in zip(*facts, strict=False)][: len(route.path)]

    def _about(self, route: Route) -> dict[str, Any]:
        sums = {"distance": tidy(route.distance), "cost": tidy(route.cost)}
        return {"route": route.name, "vehicle": route.kind, **sums}

    def _prizes(self, left_out: Sequence[int]) -> tuple[float, float]:
        prizes = [prize or 0 for prize in self.problem.stops.prizes]
        lost = math.fsum(prizes[stop] for stop in left_out)
        return math.fsum(prizes) - lost, lost

    def _distance(self, distance: float) -> str:
        return str(self.problem.places.reading.cost_text(tidy(distance)))

    def _named(self, places: Sequence[int]) -> list[Any]:
        return [self.problem.labels[place] for place in places]

    def _listed(self, places: Sequence[int]) -> str:
        more = f", ... ({len(places):,} in all)" * (len(places) > _MOST_PRINTED)
        return ", ".join(map(str, self._named(places[:_MOST_PRINTED]))) + more


def _visits(route: Route) -> Schedule:
    """Return the times at each place on a route, its end included."""
    assert route.schedule is not None
    ending = Visit(*[route.schedule.finish] * 3)
    return Schedule([*route.schedule, ending][: len(route.path)])
