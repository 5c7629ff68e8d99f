"""Comparing a traced function's graph with the function itself, along a random walk."""

import numpy as np

from metaheur.custom._tracing import incremental, trace
from metaheur_kernels._incremental.probe import Probe


def walk(function, shape, low, high, data=(), *, permutation=False, steps=40, seed=0):
    """Assert that each entry of the function's result is right after moves and rollbacks.

    The entries become constraints, in a part for what is above 0 and one for what is below.
    """

    def parts(values, *data):
        result = function(values, *data) * 1.0
        return {"above": np.maximum(0, result), "below": np.maximum(0, -result)}

    def plainly(values):
        with np.errstate(all="ignore"):
            return np.asarray(function(values.reshape(shape), *data))

    function = incremental(function)
    rng, size = np.random.default_rng(seed), int(np.prod(shape))
    model = trace(None, parts, shape, low, high, data, permutation=permutation)
    values = rng.permutation(size) if permutation else rng.integers(low, high + 1, size)
    assert model.constraints["above"] == plainly(values).shape
    weights = np.arange(2 * plainly(values).size) % 3 + 1.0
    probe = Probe(model.evaluator(), values, weights)

    def weighted(values):
        entries = plainly(values).ravel() * 1.0
        return weights @ np.maximum(0, np.append(entries, -entries))

    for _ in range(steps):
        places = rng.permutation(size)[: rng.choice([1, 1, 2, 3, size])]
        after = values.copy()
        after[places] = (
            rng.permutation(values[places])
            if permutation
            else rng.integers(low, high + 1, len(places))
        )
        commit = rng.random() < 0.5
        _, total = probe.propose({i: after[i] for i in places}, commit)
        np.testing.assert_allclose(total, np.abs(plainly(after) * 1.0).sum(), 1e-9, 1e-9)
        if np.isfinite(ends := [weighted(values), weighted(after)]).all():
            np.testing.assert_allclose(probe.excess, np.diff(ends)[0], 0, 1e-9 * (1 + sum(ends)))
        values = after if commit else values
        above, below = probe.state["violations"].reshape(2, -1)
        expected = plainly(values).ravel()
        tolerance = 1e-9 if expected.dtype.kind == "f" else 0
        np.testing.assert_allclose(above - below, expected, tolerance, tolerance)
    return model
