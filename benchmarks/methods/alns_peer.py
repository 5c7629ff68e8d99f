"""The operators of `lns`, written with NumPy for the `alns` package."""

import numpy as np
from alns import ALNS
from alns.accept import SimulatedAnnealing
from alns.select import RouletteWheel
from alns.stop import MaxRuntime

MOST, LENGTH = 60, 30  # The sizes of removals, as in `lns`.


class Route:
    """An order of cities, with those that are out, and its length."""

    def __init__(self, matrix, order, removed=(), length=None):
        self.matrix, self.order, self.removed, self.length = matrix, order, removed, length

    def objective(self):
        if self.length is None:
            self.length = self.matrix[self.order, np.roll(self.order, -1)].sum()
        return self.length

    def without(self, cities):
        keep = np.ones(len(self.matrix), bool)
        keep[cities] = False
        return Route(self.matrix, self.order[keep[self.order]], cities)


def random_removal(route, rng, nearest):
    return route.without(rng.choice(len(nearest), rng.integers(1, MOST + 1), replace=False))


def radial_removal(route, rng, nearest):
    return route.without(nearest[rng.integers(len(nearest)), : rng.integers(1, MOST + 1)])


def string_removal(route, rng, nearest):
    n, count, taken = len(nearest), rng.integers(1, MOST + 1), set()
    position = np.empty(n, int)
    position[route.order] = np.arange(n)
    for city in nearest[rng.integers(n)].tolist():
        if len(taken) >= count:
            break
        if city not in taken:
            length = rng.integers(1, min(LENGTH, count - len(taken)) + 1)
            first = position[city] - rng.integers(length)
            taken.update(route.order.take(range(first, first + length), mode="wrap").tolist())
    return route.without(np.fromiter(taken, int))


class Edges:
    """The edges of a partial route in no order, so that an insertion moves no array."""

    def __init__(self, route):
        self.matrix, self.count, self.start = route.matrix, len(route.order), int(route.order[0])
        self.tails, self.heads = np.zeros((2, len(self.matrix)), int)
        self.tails[: self.count], self.heads[: self.count] = route.order, np.roll(route.order, -1)
        self.lengths = self.matrix[self.tails, self.heads]

    def detours(self, rows, edges):
        """The cost of putting each city, given by its row of the matrix, into each edge."""
        ends = rows.take(self.tails[edges], axis=-1) + rows.take(self.heads[edges], axis=-1)
        return ends - self.lengths[edges]

    def split(self, edge, city):
        new, head = self.count, self.heads[edge]
        self.heads[edge], self.lengths[edge] = city, self.matrix[self.tails[edge], city]
        self.tails[new], self.heads[new], self.lengths[new] = city, head, self.matrix[city, head]
        self.count += 1

    def route(self):
        after = np.empty(self.count, int)
        after[self.tails] = self.heads
        after, order = after.tolist(), [self.start]
        for _ in range(self.count - 1):
            order.append(after[order[-1]])
        return Route(self.matrix, np.array(order), length=self.lengths.sum())


def greedy_insertion(route, rng, nearest):
    edges = Edges(route)
    for city in rng.permutation(route.removed):
        edges.split(edges.detours(route.matrix[city], slice(edges.count)).argmin(), city)
    return edges.route()


def regret_insertion(route, rng, nearest):
    edges, rows = Edges(route), route.matrix[route.removed]
    table = np.full(rows.shape, np.inf)  # It is updated only where an edge has changed.
    table[:, : edges.count] = edges.detours(rows, slice(edges.count))
    cities = route.removed.copy()
    for left in range(len(cities), 0, -1):
        waiting, each = table[:left], np.arange(left)
        places = waiting.argmin(axis=1)
        cheapest, waiting[each, places] = waiting[each, places], np.inf
        chosen = (waiting.min(axis=1) - cheapest).argmax()
        waiting[each, places] = cheapest
        edges.split(places[chosen], cities[chosen])
        for array in (table, rows, cities):
            array[chosen] = array[left - 1]
        changed = [places[chosen], edges.count - 1]
        table[:left, changed] = edges.detours(rows[:left], changed)
    return edges.route()


OPERATORS = {
    "random": random_removal,
    "radial": radial_removal,
    "string": string_removal,
    "greedy": greedy_insertion,
    "regret": regret_insertion,
}


def run(matrix, order, destroys, repairs, seconds, seed):
    """Return the best route that `alns` finds from `order`, and its iterations a second."""
    search = ALNS(np.random.default_rng(seed))
    for name in destroys:
        search.add_destroy_operator(OPERATORS[name])
    for name in repairs:
        search.add_repair_operator(OPERATORS[name])
    start = Route(matrix, np.array(order))
    edge = start.objective() / len(order)
    accept = SimulatedAnnealing(0.5 * edge, 0.05 * edge, 0.1 ** (1 / (500 * seconds)))
    select = RouletteWheel([25, 5, 1, 0], 0.8, len(destroys), len(repairs))
    nearest = np.argsort(matrix, axis=1)[:, : 2 * MOST]
    result = search.iterate(start, select, accept, MaxRuntime(seconds), nearest=nearest)
    rate = len(result.statistics.runtimes) / result.statistics.total_runtime
    return result.best_state.order.tolist(), rate
