"""Random routing problems with every kind of constraint, and a checker that shares no code."""

import itertools
import math
import random
from dataclasses import dataclass, field

import metaheur as mh


@dataclass
class Case:
    distances: list
    points: list | None = None
    closed: bool = True
    start: int | None = 0
    end: int | None = None
    speed: float | None = None
    service: list | None = None
    windows: list | None = None
    before: list = field(default_factory=list)
    backhauls: list = field(default_factory=list)
    fixed_edges: list = field(default_factory=list)

    @property
    def n(self):
        return len(self.distances)

    @property
    def symmetric(self):
        return self.distances == [list(column) for column in zip(*self.distances, strict=True)]

    def problem(self):
        options = {k: v for k, v in vars(self).items() if k not in ("distances", "points")}
        if self.points:
            return mh.TSP.from_coords(self.points, **options)
        return mh.TSP.from_matrix(self.distances, **options)

    def arcs(self, route):
        return list(itertools.pairwise([*route, *route[: self.closed and self.n > 1]]))

    def times(self, route):
        """Arrival, start and departure at each stop, and last at the return if there is one."""
        windows = [each or (0, math.inf) for each in self.windows or [None] * self.n]
        now, previous, rows = windows[route[0]][0], route[0], []
        for stop in [*route, *route[: self.closed]]:
            if stop != previous:
                now += self.distances[previous][stop] * (60 / self.speed if self.speed else 1)
            begin = max(now, windows[stop][0])
            rows.append((now, begin, begin + (self.service[stop] if self.service else 0)))
            now, previous = rows[-1][2], stop
        return rows

    def length(self, route):
        """The length of a route, or infinity if it breaks a constraint."""
        route, arcs = list(route), self.arcs(list(route))
        assert sorted(route) == list(range(self.n))
        if self.start not in (None, route[0]) or self.end not in (None, route[-1]):
            return math.inf
        if any(route.index(a) > route.index(b) for a, b in self.before):
            return math.inf
        kinds = [stop in self.backhauls for stop in route if stop != self.end]
        if kinds != sorted(kinds) or (self.backhauls and self.end not in (None, *self.backhauls)):
            return math.inf
        for a, b in self.fixed_edges:
            if (a, b) not in arcs and not (self.symmetric and (b, a) in arcs):
                return math.inf
        for stop, (arrival, _, _) in zip([*route, route[0]], self.times(route), strict=False):
            if self.windows and self.windows[stop] and arrival > self.windows[stop][1] + 1e-9:
                return math.inf
        return sum(self.distances[a][b] for a, b in arcs)

    def optimum(self):
        head = [] if self.start is None else [self.start]
        rest = [stop for stop in range(self.n) if stop != self.start]
        best = math.inf
        for order in itertools.permutations(rest):
            route = [*head, *order]
            # No distance is negative, so the way back can only add to this.
            if sum(self.distances[a][b] for a, b in itertools.pairwise(route)) < best:
                best = min(best, self.length(route))
        return best


def random_case(seed, n, spoiled=False):
    """Constraints that one random route keeps. If `spoiled`, some windows ignore that route."""
    rng = random.Random(seed)
    draw = rng.choice([rng.randint, rng.uniform])
    kind, route = rng.choice(["points", "symmetric", "asymmetric"]), rng.sample(range(n), n)
    points = [(draw(0, 40), draw(0, 40)) for _ in range(n)]
    case = Case([[0] * n for _ in range(n)], points if kind == "points" else None, start=route[0])
    case.closed = n == 1 or rng.random() < 0.5
    if not case.closed:
        case.start, case.end = rng.choice([route[0], None]), rng.choice([route[-1], None])
    used, share_forbidden = set(case.arcs(route)), rng.choice([0, 0.2])
    for a, b in itertools.permutations(range(n), 2):
        forbidden = rng.random() < share_forbidden and not {(a, b), (b, a)} & used
        case.distances[a][b] = math.inf if forbidden else draw(1, 50)
        if kind == "symmetric" and a > b:
            case.distances[a][b] = case.distances[b][a]
        elif kind == "points":
            case.distances[a][b] = math.dist(points[a], points[b])
    if n > 2 and case.start is not None and rng.random() < 0.3:
        case.backhauls = route[rng.randrange(1, n) :]
    if n > 3 and rng.random() < 0.15:
        case.fixed_edges = [rng.choice(case.arcs(route)[1:-1])]
    if rng.random() < 0.6:
        case.service = [0 if stop == case.start else draw(0, 9) for stop in range(n)]
    case.speed = rng.choice([None, None, 45])
    pairs = list(itertools.combinations(route, 2))
    case.before = rng.sample(pairs, min(len(pairs), rng.choice([0, 2, n, 2 * n])))
    if not case.before or rng.random() < 0.7:
        _plant_windows(case, route, rng, draw, spoiled)
    return case


def _plant_windows(case, route, rng, draw, spoiled):
    times, width = case.times(route), rng.choice([0, 20, 80, 300])
    windows = [None] * case.n
    for stop, (arrival, _, _) in zip(route, times, strict=False):
        if rng.random() < 0.8:
            centre = rng.choice(times)[0] if spoiled and rng.random() < 0.3 else arrival
            windows[stop] = (100 + max(0, centre - draw(0, width)), 100 + centre + draw(0, width))
    windows[route[0]] = (100, 100 + times[-1][0] + draw(0, width))
    case.windows = windows
