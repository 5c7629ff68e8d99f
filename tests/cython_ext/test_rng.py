import collections
import itertools
import pickle

import pytest

from metaheur_kernels.rng import Rng


@pytest.mark.parametrize(
    "draw", [lambda rng: rng.permutation(3), lambda rng: rng.sample(range(3), 3)]
)
def test_every_order_is_equally_likely(draw):
    rng = Rng(1)
    counts = collections.Counter(tuple(draw(rng)) for _ in range(6000))
    assert set(counts) == set(itertools.permutations(range(3)))
    assert all(880 < count < 1120 for count in counts.values())


def test_a_pickled_generator_goes_on_where_it_was():
    rng = Rng(5)
    rng.random()
    assert pickle.loads(pickle.dumps(rng)).random() == rng.random() != Rng(5).random()
