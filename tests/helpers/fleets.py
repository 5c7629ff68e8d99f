"""Small random problems that mix all the rules, and their optima by trying everything."""

import itertools
import math
import random

from metaheur_vrp import VRP, Vehicle

DAY = 120


class Case:
    """A problem in whole numbers, with its rules written out once more."""

    def __init__(self, seed, stops=5):
        self.random = draw = random.Random(seed)
        depots = draw.choice([1, 1, 2])
        self.n = n = depots + stops
        self.parts = draw.choice([1, 1, 2])
        self.distances = self.matrix(forbidden=self.some(0.15))
        self.durations = self.matrix(forbidden=self.some(0.1)) if self.some(0.3) else None
        self.vehicles = [self.vehicle(depots) for _ in range(draw.choice([1, 2, 2, 3]))]
        used = {place for each in self.vehicles for place in (each.start, each.end)}
        self.stops = free = [place for place in range(n) if place not in used]
        self.demand = {s: [draw.randint(0, 5) for _ in range(self.parts)] for s in free}
        self.windows = self.per_stop(0.6, 0.7, self.hours)
        self.service = self.per_stop(0.5, 0.8, lambda: draw.randint(0, 6))
        self.prizes = self.per_stop(0.4, 0.6, lambda: draw.randint(0, 40))
        self.skills = self.per_stop(0.3, 0.3, lambda: {draw.choice("ab")})
        free = draw.sample(free, len(free))
        self.pairs = [(free.pop(), free.pop()) for _ in range(draw.choice([0, 0, 1, 2]))]
        self.backhauls = free[: draw.choice([0, 0, 1, 2])]
        for pickup, delivery in self.pairs:
            self.demand[delivery] = self.demand[pickup]
            if (pickup in self.prizes) != (delivery in self.prizes):
                self.prizes |= {pickup: 20, delivery: 0}
        self.minimize = "longest" if self.some(0.25) else "total"

    def some(self, chance):
        return self.random.random() < chance

    def per_stop(self, at_all, share, value):
        share *= self.some(at_all)
        return {stop: value() for stop in self.stops if self.some(share)}

    def matrix(self, forbidden):
        draw, places = self.random, range(self.n)
        if self.some(0.5):
            points = [(draw.randint(0, 15), draw.randint(0, 15)) for _ in places]
            rows = [[round(math.dist(a, b)) for b in points] for a in points]
        else:  # Neither symmetric nor a metric.
            rows = [[draw.randint(1, 20) * (a != b) for b in places] for a in places]
        for _ in range(6 * forbidden):
            a, b = draw.sample(places, 2)
            rows[a][b] = math.inf
        return rows

    def hours(self):
        ends = sorted(self.random.sample(range(DAY - 20), 2 * self.random.choice([1, 1, 2, 3])))
        return list(zip(ends[::2], ends[1::2], strict=True))

    def vehicle(self, depots):
        draw = self.random
        start = draw.randrange(depots)
        return Vehicle(
            count=draw.choice([1, 1, 2, 3, None]),
            capacity=[draw.randint(5, 14) for _ in range(self.parts)] if self.some(0.7) else None,
            start=start,
            end=draw.choice([start, start, None, draw.randrange(depots)]),
            shift=(draw.randint(0, 20), draw.randint(60, DAY)) if self.some(0.4) else None,
            fixed_cost=draw.choice([0, 0, 5, 30]),
            unit_cost=draw.choice([1, 1, 1, 2, 0]),
            max_duration=draw.randint(25, 70) if self.some(0.4) else None,
            max_distance=draw.randint(20, 60) if self.some(0.3) else None,
            skills=draw.choice(["a", "b", ("a", "b"), ("a", "b"), ()]),
        )

    def problem(self):
        names = ["durations", "demand", "windows", "service", "prizes", "skills", "pairs"]
        names += "backhauls", "minimize"
        options = {name: getattr(self, name) for name in names}
        return VRP.from_matrix(self.distances, self.vehicles, **options)

    def route_cost(self, vehicle, stops, below=math.inf):
        """Infinite if the route breaks a rule, or costs no less than `below`."""
        path = [vehicle.start, *stops, *([] if vehicle.end is None else [vehicle.end])]
        distance = sum(self.distances[a][b] for a, b in itertools.pairwise(path))
        cost = vehicle.fixed_cost + vehicle.unit_cost * distance
        keeps = (
            cost < below
            and distance <= (vehicle.max_distance or 1e9)
            and all(self.skills.get(stop, set()) <= vehicle.skills for stop in stops)
            and self.is_in_order(stops)
            and self.fits(vehicle, stops)
            and self.is_on_time(vehicle, path)
        )
        return cost if keeps else math.inf

    def is_in_order(self, stops):
        collects = [stop in self.backhauls for stop in stops]
        together = all([s for s in stops if s in pair] in ([], [*pair]) for pair in self.pairs)
        return together and collects == sorted(collects) and not collects[0]

    def fits(self, vehicle, stops):
        others = {*self.backhauls, *itertools.chain(*self.pairs)}
        for served in range(len(stops) + 1 if vehicle.capacity else 0):
            done, ahead = stops[:served], stops[served:]
            aboard = [s for s in ahead if s not in others]
            aboard += [s for s in done if s in self.backhauls]
            aboard += [a for a, b in self.pairs if a in done and b in ahead]
            for part, most in enumerate(vehicle.capacity):
                if sum(self.demand[stop][part] for stop in aboard) > most:
                    return False
        return True

    def is_on_time(self, vehicle, path):
        opens, closes = vehicle.shift or (0, 1e9)
        for leaves in range(opens, DAY):
            time = leaves
            for a, b in itertools.pairwise(path):
                time += (self.durations or self.distances)[a][b]
                hours = self.windows.get(b, [(0, 1e9)])
                time = min((max(time, x) for x, y in hours if time <= y), default=math.inf)
                time += self.service.get(b, 0)
            if time > closes:
                return False
            if time - leaves <= (vehicle.max_duration or 1e9):
                return True
        return False

    def cost(self, plan):
        served = [stop for _, stops in plan for stop in stops]
        costs = [self.route_cost(self.vehicles[kind], stops) for kind, stops in plan]
        driving = max(costs, default=0) if self.minimize == "longest" else sum(costs)
        return driving + self.lost(served)

    def lost(self, served):
        return sum(self.prizes.get(stop, math.inf) for stop in self.stops if stop not in served)

    def optimum(self):
        join = max if self.minimize == "longest" else lambda a, b: a + b
        best = {frozenset(): 0}
        sizes = range(1, len(self.stops) + 1)
        orders = (order for size in sizes for order in itertools.permutations(self.stops, size))
        orders = [*filter(self.is_in_order, orders)]
        for vehicle in self.vehicles:
            routes = {}
            for stops in orders:
                cost = self.route_cost(vehicle, stops, routes.get(frozenset(stops), math.inf))
                if cost < math.inf:
                    routes[frozenset(stops)] = cost
            for _ in range(vehicle.count or len(self.stops)):
                for (done, cost), (stops, more) in itertools.product(
                    [*best.items()], routes.items()
                ):
                    if not done & stops and join(cost, more) < best.get(done | stops, math.inf):
                        best[done | stops] = join(cost, more)
        return min(cost + self.lost(done) for done, cost in best.items())

    def random_plan(self):
        stops = [stop for stop in self.stops if stop not in self.prizes or self.some(0.6)]
        self.random.shuffle(stops)
        kinds = [k for k, each in enumerate(self.vehicles) for _ in range(each.count or 3)]
        routes = [(kind, []) for kind in kinds]
        for stop in stops:
            self.random.choice(routes)[1].append(stop)
        return [route for route in routes if route[1]]
