"""What a graph promises beyond its values: exactness, little work, and where to look."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from graphs import walk
from metaheur.custom._tracing import trace
from metaheur.errors import PluginError
from metaheur_kernels._incremental.probe import Probe
from metaheur_kernels.rng import Rng


def probe_of(cost, violation, values, high, *data):
    return Probe(trace(cost, violation, len(values), 0, high, data).evaluator(), np.array(values))


def wander(probe, values, high, steps):
    rng = np.random.default_rng(0)
    for place, value in rng.integers(0, (len(values), high + 1), (steps, 2)).tolist():
        probe.propose({place: value}, True)
        values[place] = value
        yield


def test_large_whole_numbers_are_exact():
    w, values = np.random.default_rng(0).integers(10**13, 10**15, 40), [0] * 40
    probe = probe_of(lambda x, w: (w * (2 * x - 1)).sum(), None, values, 1, w)
    for _ in wander(probe, values, 1, 300):
        assert probe.state["value"] == float(w @ (2 * np.array(values) - 1))


def test_a_real_sum_is_correctly_rounded_whatever_the_path():
    w, values = np.random.default_rng(0).lognormal(0, 4, 50), [0] * 50
    probe = probe_of(lambda x, w: w @ x, None, values, 1, w)
    for _ in wander(probe, values, 1, 3000):
        assert probe.state["value"] == math.fsum(w * values)


def test_a_bin_of_real_weights_is_exactly_empty_again():
    w, values = np.random.default_rng(0).random(8), [0] * 8
    probe = probe_of(lambda x, w: (np.bincount(x, w, 6) > 0).sum(), None, values, 5, w)
    for _ in wander(probe, values, 5, 2000):
        assert probe.state["value"] == len(set(values))


def test_huge_and_infinite_terms_leave_no_trace():
    rng, values = np.random.default_rng(0), [0] * 5
    table = rng.random((5, 6)) * [1, 1, 1e-30, 1e40, 1e130, np.inf]
    probe = probe_of(lambda x, table: table[np.arange(5), x].sum(), None, values, 5, table)
    for _ in wander(probe, values, 5, 3000):
        expected = math.fsum(table[np.arange(5), values])
        assert probe.state["value"] == pytest.approx(expected, rel=1e-14, abs=0)


def test_a_real_quadratic_form_does_not_drift():
    q, values = np.random.default_rng(0).normal(size=(12, 12)), [0] * 12
    probe = probe_of(lambda x, q: x @ q @ x, None, values, 1, q)
    seen = {}
    for _ in wander(probe, values, 1, 20_000):
        assert seen.setdefault(tuple(values), probe.state["value"]) == probe.state["value"]
    exact = sum(map(Fraction, (q * np.outer(values, values)).ravel()))
    assert probe.state["value"] == pytest.approx(float(exact), abs=1e-12)


def test_cost_and_violation_share_their_cells():
    def load(x, w):
        return np.bincount(x, w, 5)

    def size(cost, violation):
        return trace(cost, violation, 1000, 0, 4, (np.arange(1000),)).graph.size[0]

    cost, violation = lambda x, w: (load(x, w) ** 2).sum(), lambda x, w: load(x, w) > 9
    assert size(cost, violation) <= size(cost, None) + 10


@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array])
def test_a_graph_grows_with_the_non_zeros(form):
    covers = np.random.default_rng(0).random((300, 400)) < 0.01
    model = trace(None, lambda x, a: np.maximum(0, 1 - a @ x), 400, 0, 1, (form(covers),))
    cells, links, _ = model.graph.size
    assert cells < 720
    assert links <= covers.sum() + 300


def culprits(probe, constraint):
    rng = Rng(1)
    return {probe.culprit(constraint, rng) for _ in range(200)}


def test_the_culprits_of_a_row_are_those_that_can_mend_it():
    rows = np.array([[1, 1, 0, 1, 0], [0, 1, 1, 1, 1]])
    probe = probe_of(None, lambda x, a: np.maximum(0, 3 - a @ x), [0, 1, 0, 0, 1], 1, rows)
    assert [culprits(probe, 0), culprits(probe, 1)] == [{0, 3}, {2, 3}]


def test_the_culprits_of_a_maximum_are_in_the_fullest_bin():
    probe = probe_of(lambda x: np.bincount(x, minlength=4).max(), None, [2, 0, 2, 1, 3, 2, 0], 3)
    assert culprits(probe, -1) == {0, 2, 5}


def test_the_tilt_tells_level_solutions_apart():
    def tilt(values):
        state = probe_of(lambda x: np.bincount(x, minlength=4).max(), None, values, 3).state
        assert state["value"] == 3
        return state["tilt"]

    assert tilt([0, 0, 0, 1, 2, 3]) < tilt([0, 0, 0, 1, 1, 2]) < tilt([0, 0, 0, 1, 1, 1])


@pytest.mark.parametrize(
    "cost",
    [
        lambda x, q: x @ q @ x,
        lambda x, q: x @ (q / 7) @ x + q[0] @ x + 0.5,
        lambda x, q: (2 * x - 1) @ q @ (1 - x) / 4,
        lambda x, q: x @ (q @ x * 0.5 - q[0]),
        lambda x, q: (q * (x[:, None] != x)).sum() + abs(x.sum() - 4),
        lambda x, q: q[0] @ np.maximum(x, np.roll(x, 1)),
        lambda x, q: q[x == 1][:, x == 0].sum(),
        lambda x, q: q[x[:-1], x[1:]].sum(),
    ],
)
def test_a_cost_that_is_quadratic_in_bits_is_kept_by_couplings(cost):
    rng = np.random.default_rng(0)
    q, values = rng.integers(-9, 9, (12, 12)), np.zeros(12, int)
    model = trace(cost, None, 12, 0, 1, (q,))
    assert model.graph.couplings is not None
    probe = Probe(model.evaluator(), values)
    for step in range(100):
        places, after = rng.permutation(12)[: 1 + step % 12], values.copy()
        after[places] = rng.integers(0, 2, len(places))
        value, _ = probe.propose({i: after[i] for i in places}, step % 3 > 0)
        assert value == pytest.approx(cost(after, q), abs=1e-10)
        values = after if step % 3 else values


@pytest.mark.parametrize(
    ("cost", "violation", "high"),
    [
        (lambda x, q: q[0] @ x, lambda x, q: np.maximum(0, q @ x - 3), 1),
        (lambda x, q: (q[0] / 7) @ x, lambda x, q: abs(q @ x), 4),
        (lambda x, q: x @ q @ x, lambda x, q: q @ x > 2, 1),
        (lambda x, q: np.sqrt((q**2) @ x).sum(), lambda x, q: (q @ x) ** 2, 3),
    ],
)
def test_one_change_is_priced_without_a_proposal(cost, violation, high):
    rng = np.random.default_rng(0)
    q, weights, values = rng.integers(-9, 9, (12, 12)), rng.random(12), np.zeros(12, int)
    probe = Probe(trace(cost, violation, 12, 0, high, (q,)).evaluator(), values, weights)
    for place, value in rng.integers(0, (12, high + 1), (200, 2)).tolist():
        before, after = violation(values, q) * 1, values.copy()
        after[place] = value
        expected = cost(after, q), violation(after, q).sum()
        assert probe.estimate(place, value) == pytest.approx(expected, rel=1e-12, abs=1e-12)
        assert probe.excess == pytest.approx(weights @ (violation(after, q) - before), abs=1e-9)
        if rng.random() < 0.5:
            probe.propose({place: value}, True)
            values = after


def test_a_change_that_fails_is_left_to_a_proposal():
    probe = probe_of(lambda x: np.sqrt(19 - x.sum()), None, [1] * 19 + [0], 1)
    assert probe.estimate(0, 0) == (1, 0)
    assert probe.estimate(19, 1) is None
    with pytest.raises(PluginError, match="NaN"):
        probe.propose({19: 1}, False)


@pytest.mark.parametrize("high", [3, 40])  # With an indicator for each value, and without.
@pytest.mark.parametrize(
    "function",
    [
        lambda x, t: np.bincount(x + 2, t[x, np.arange(6)], 43),
        lambda x, t: np.bincount(40 - x, t[x + 2, np.arange(6)] / 7, 43),
        lambda x, t: np.bincount(t[x + 2, 0], x, 9),
        lambda x, t: np.bincount(x + 2, np.roll(x, 1), 43),
        lambda x, t: np.bincount(x + 2, t[x + 2, np.arange(6)], 43) + (x[:, None] == [0, 1]).sum(),
    ],
)
def test_a_tally_of_what_each_value_brings(function, high):
    walk(function, 6, -2, high, (np.random.default_rng(0).integers(0, 9, (43, 6)),), steps=100)


def test_an_assignment_takes_one_step_from_a_value_to_its_sums():
    table = np.random.default_rng(0).integers(1, 9, (5, 30))
    model = trace(
        lambda x, t: t[x, np.arange(30)].sum(),
        lambda x, t: np.maximum(0, np.bincount(x, t[x, np.arange(30)], 5) - 20),
        *(30, 0, 4, (table,)),
    )
    assert model.graph.size[1:] == (table.size, 1)
    values = np.arange(30) % 5
    assert culprits(Probe(model.evaluator(), values), 2) == set(np.flatnonzero(values == 2))
