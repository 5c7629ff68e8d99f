"""Random expressions, compared with NumPy after random moves and rollbacks."""

import os

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graphs import walk
from metaheur.custom._tracing import trace
from metaheur_kernels._incremental.probe import Probe

N = 6
EXAMPLES = int(os.environ.get("METAHEUR_FUZZ", "40"))
_rng = np.random.default_rng(2)
# Real data are multiples of a quarter, so that no comparison hangs on the order within a sum.
DATA = {
    "w": _rng.integers(-3, 9, N),
    "r": _rng.integers(-9, 9, N) / 4,
    "A": _rng.integers(-2, 3, (N, N)) * (_rng.random((N, N)) < 0.5),
    "R": _rng.integers(-9, 9, (N, N)) / 4,
    "p": _rng.integers(0, N, N),
}
# Each form takes vectors of N numbers and gives one.
FORMS = """
{0} + {1}; {0} - {1}; {0} * {1}; -{0}; abs({0}); {0} / 4; {0} // 3; {0} % 3; {0} % (abs({1}) + 1)
np.clip({0}, -4, 5) ** 2; np.minimum({0}, {1}); np.maximum({0}, {1})
np.where({0} > {1}, {1}, {2}); np.where({0}, 3, -2); np.where({0} == 1, r, 0); 1 * ({0} == {1})
1 * ({0} != 1); 1 * ({0} <= {1}); 1 * (({0} > 0) & ({1} < 2) | ({2} == 0)); np.floor({0})
np.rint({0}); ({0}).astype(int); np.sign({0}); A @ {0}; {0} @ R; ({0} @ A @ {1}) + 0 * w
({0}).sum() + {1}; ({0}).max() - {1}; ({0}).min() * w; np.cumsum({0}); np.diff({0}, append=1)
np.roll({0}, 2); ({0})[p]; ({0})[::-1]; np.sort({0}); np.concatenate([({0})[:2], ({1})[2:]])
np.stack([{0}, {1}]).max(0); np.outer({0}, {1}).sum(1); w[index({0})]; R[np.arange(N), index({0})]
A[index({0})[:, None], index({1})].sum(0); ({0})[index({1})]; r[index({0}) - 3]
np.bincount(index({0}), minlength=N); np.bincount(index({0}), {1}, N)
(({0})[:, None] == np.arange(N)).sum(0); ({0})[{1} > 0].sum() + w
np.count_nonzero(A * {0}, axis=1); 1 * (A * {0} > 0).any(1); 1 * (({0})[:, None] >= {1}).all(1)
"""


def grown(parts):
    forms = st.sampled_from(FORMS.strip().replace("\n", "; ").split("; "))
    return st.builds(lambda form, *three: f"({form.format(*three)})", forms, parts, parts, parts)


LEAVES = st.sampled_from(["x", "x", "x[p]", "x[::-1]", "w", "r"])
EXPRESSIONS = grown(st.one_of(LEAVES, grown(st.one_of(LEAVES, grown(LEAVES)))))
BOUNDS = st.sampled_from([(0, 1), (0, 1), (0, 3), (-2, 2), (3, 4), (-20, 40)])
fuzzing = settings(
    max_examples=EXAMPLES, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


def function_of(expression):
    scope = {"np": np, "N": N, "index": lambda a: a.astype(int) % N}
    return eval(f"lambda x, {', '.join(DATA)}: {expression}", scope)


@fuzzing
@given(EXPRESSIONS, BOUNDS, st.integers(0, 99))
def test_each_entry_is_that_of_numpy(expression, bounds, seed):
    function = function_of(f"np.clip({expression}, -1e9, 1e9)")
    walk(function, N, *bounds, tuple(DATA.values()), steps=15, seed=seed)


@fuzzing
@given(EXPRESSIONS, EXPRESSIONS, BOUNDS, st.booleans(), st.sampled_from(["sum", "max", "mean"]))
def test_a_cost_is_that_of_numpy(first, second, bounds, maximize, reduction):
    cost = function_of(f"{first}.{reduction}() + 0.3 * ({second} @ w) - 1")
    rng, data = np.random.default_rng(0), tuple(DATA.values())
    values = rng.integers(*bounds, N, endpoint=True)
    probe = Probe(trace(cost, None, N, *bounds, data, maximize).evaluator(), values)
    for step in range(20):
        places, after = rng.permutation(N)[: 1 + step % N], values.copy()
        after[places] = rng.integers(*bounds, len(places), endpoint=True)
        commit = rng.random() < 0.5
        estimate = probe.estimate(places[0], after[places[0]]) if len(places) == 1 else None
        value, _ = probe.propose({i: after[i] for i in places}, commit)
        assert estimate is None or estimate[0] == pytest.approx(value, rel=1e-12, abs=1e-12)
        np.testing.assert_allclose(-value if maximize else value, cost(after, *data), 1e-9, 1e-7)
        values = after if commit else values
