"""The state and the deltas of the annealers in by_hand.py, given to our own methods instead."""

import numba
import numpy as np

import metaheur as mh
from benchmarks.own.by_hand import by_columns, by_items, by_vertices, more_excess


def set_cover(problem):
    @numba.njit
    def build(chosen, cost, starts, rows):
        count = np.zeros(rows.max() + 1, np.int64)
        for i in np.flatnonzero(chosen):
            count[rows[starts[i] : starts[i + 1]]] += 1
        return count

    @numba.njit
    def update(chosen, i, old, count, cost, starts, rows):
        for k in range(starts[i], starts[i + 1]):
            count[rows[k]] += chosen[i] - old

    @numba.njit
    def flip(chosen, i, count, cost, starts, rows):
        step, alone = 1 - 2 * chosen[i], 0.0
        for k in range(starts[i], starts[i + 1]):
            alone += count[rows[k]] == chosen[i]
        return step * cost[i], -step * alone

    return mh.BinaryProblem(
        problem.n,
        numba.njit(lambda chosen, count, cost, starts, rows: (chosen * cost).sum()),
        violation=numba.njit(lambda chosen, count, cost, starts, rows: (count == 0).sum()),
        state=(build, update),
        deltas={"flip": flip},
        data=by_columns(*problem.data),
    )


def max_cut(problem):
    @numba.njit
    def build(side, starts, neighbours, weights):
        gain = np.zeros(len(side), np.int64)
        for i in range(len(side)):
            for k in range(starts[i], starts[i + 1]):
                gain[i] += weights[k] * (1 - 2 * (side[neighbours[k]] ^ side[i]))
        return gain

    @numba.njit
    def update(side, i, old, gain, starts, neighbours, weights):
        gain[i] = -gain[i]
        for k in range(starts[i], starts[i + 1]):
            gain[neighbours[k]] += weights[k] * (2 - 4 * (side[neighbours[k]] ^ side[i]))

    return mh.BinaryProblem(
        problem.n,
        numba.njit(lambda side, gain, starts, ends, weights: (weights.sum() - gain.sum()) // 4),
        state=(build, update),
        deltas={"flip": numba.njit(lambda side, i, gain, starts, ends, weights: gain[i])},
        data=by_vertices(*problem.data),
        maximize=True,
    )


def assignment(problem):
    @numba.njit
    def build(agent, cost, need, capacity):
        slack = capacity.copy()
        for job, a in enumerate(agent):
            slack[a] -= need[a, job]
        return slack

    @numba.njit
    def update(agent, i, old, slack, cost, need, capacity):
        slack[old] += need[old, i]
        slack[agent[i]] -= need[agent[i], i]

    @numba.njit
    def total(agent, slack, cost, need, capacity):
        return sum([cost[a, job] for job, a in enumerate(agent)])

    @numba.njit
    def change(agent, i, b, slack, cost, need, capacity):
        a = agent[i]
        excess = more_excess(slack[a], -need[a, i]) + more_excess(slack[b], need[b, i])
        return cost[b, i] - cost[a, i], excess

    @numba.njit
    def swap(agent, i, j, slack, cost, need, capacity):
        a, b = agent[i], agent[j]
        excess = more_excess(slack[a], need[a, j] - need[a, i])
        excess += more_excess(slack[b], need[b, i] - need[b, j])
        return cost[b, i] - cost[a, i] + cost[a, j] - cost[b, j], excess

    return mh.IntegerProblem(
        problem.n,
        total,
        problem.low,
        problem.high,
        violation=overfilled,
        state=(build, update),
        deltas={"change": change, "swap": swap},
        data=problem.data,
    )


@numba.njit
def overfilled(values, slack, gains, sizes, capacity):
    return np.maximum(0, -slack).sum()


def knapsack(problem):
    @numba.njit
    def build(chosen, value, sizes, capacity):
        return capacity - sizes[chosen == 1].sum(axis=0)

    @numba.njit
    def update(chosen, i, old, slack, value, sizes, capacity):
        for row in range(len(slack)):
            slack[row] -= (chosen[i] - old) * sizes[i, row]

    @numba.njit(inline="always")
    def swap(chosen, i, j, slack, value, sizes, capacity):
        step, back, excess = 1 - 2 * chosen[i], chosen[i] - chosen[j], 0
        for row in range(len(slack)):
            excess += more_excess(slack[row], step * sizes[i, row] + back * sizes[j, row])
        return step * value[i] + back * value[j], excess

    @numba.njit
    def flip(chosen, i, slack, value, sizes, capacity):
        return swap(chosen, i, i, slack, value, sizes, capacity)

    return mh.BinaryProblem(
        problem.n,
        numba.njit(lambda chosen, slack, value, sizes, capacity: (chosen * value).sum()),
        violation=overfilled,
        state=(build, update),
        deltas={"flip": flip, "swap": swap},
        data=by_items(*problem.data),
        maximize=True,
    )


#: For each kind, what turns its traced problem into one with state.
REWRITTEN = {
    "set cover": set_cover,
    "max-cut": max_cut,
    "assignment": assignment,
    "knapsack": knapsack,
}
