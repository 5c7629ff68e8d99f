"""The memory of tabu search, on a record of its moves."""

import itertools

import numpy as np

import metaheur as mh


class Flips(mh.Neighbourhood):
    made: list

    def scan(self, bits):
        return range(len(bits))

    def delta(self, bits, i):
        after = bits.values.copy()
        after[i] ^= 1
        return self.cost(after) - bits.cost

    def apply(self, bits, i):
        self.made.append(i)
        bits.flip(i)

    cost: object


def flips_made(cost, n, iterations, tenure):
    flips = Flips(made=[], cost=cost)
    settings = {"neighbourhood": flips, "tenure": tenure, "patience": 10**6, "initial": [0] * n}
    mh.solve(mh.BinaryProblem(n, cost), "tabu", iterations=iterations, seed=1, **settings)
    return flips.made


def test_a_move_stays_tabu_for_a_random_tenure():
    # The start is the optimum, so nothing aspires, and the cheapest bit flips whenever it may.
    made = flips_made((2 ** np.arange(20)).dot, 20, 400, tenure=4)
    waits = {
        bit: {b - a - 1 for a, b in itertools.pairwise(np.flatnonzero(np.equal(made, bit)))}
        for bit in set(made)
    }
    assert made[:3] == [0, 1, 2]
    assert min(set().union(*waits.values())) == 2
    assert waits[0] >= {2, 3, 4, 5, 6}


def test_a_tabu_move_is_made_if_it_gives_a_new_best():
    costs = {(): 0, (0,): 1, (0, 1): 2, (0, 1, 2): 3, (1, 2): -5}

    def made(costs):
        return flips_made(lambda v: costs.get(tuple(np.flatnonzero(v)), 9), 4, 4, tenure=50)

    assert made(costs) == [0, 1, 2, 0]
    assert made(costs | {(1, 2): 0}) == [0, 1, 2, 3]


def test_it_goes_on_when_every_move_is_tabu():
    assert len(flips_made(np.sum, 2, 10, tenure=50)) == 10


def test_an_iteration_evaluates_no_more_than_its_breadth():
    problem = mh.PermutationProblem(40, lambda order: 0, noisy=True)  # So a repeat counts too.
    assert mh.solve(problem, "tabu", iterations=5, breadth=30).evaluations == 1 + 5 * 30
