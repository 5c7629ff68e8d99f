import collections
import itertools
import pickle
import random
import statistics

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


def test_it_has_the_methods_of_random():
    rng = Rng(1)
    assert {name for name in dir(random.Random) if name.islower() and name[0] != "_"} <= {
        name for name in dir(random.Random) if hasattr(rng, name)
    }
    draws = [rng.gauss(5, 2) for _ in range(2000)]
    assert (statistics.mean(draws), statistics.stdev(draws)) == pytest.approx((5, 2), abs=0.2)
    assert {rng.randrange(10, 0, -3) for _ in range(100)} == {10, 7, 4, 1}
    assert set(rng.choices("abc", weights=[1, 0, 1], k=100)) == {"a", "c"}
    assert 2**79 < max(rng.randrange(2**80) for _ in range(50)) < 2**80
