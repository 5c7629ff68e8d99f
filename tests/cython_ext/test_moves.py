import pytest
from hypothesis import given
from hypothesis import strategies as st

from metaheur import moves
from support import edges, instance, instances, is_permutation, length


def check(matrix, tour, name, *arguments):
    before, order = length(matrix, tour), list(tour)
    predicted = getattr(moves, f"{name}_delta")(tour, *arguments)
    assert list(tour) == order
    assert getattr(moves, name)(tour, *arguments) == predicted
    assert is_permutation(tour, len(matrix))
    assert predicted == pytest.approx(length(matrix, tour) - before, abs=1e-9)
    assert tour.cost == pytest.approx(length(matrix, tour), abs=1e-9)


@pytest.mark.parametrize("name", ["two_opt", "swap"])
@given(instances(largest=12), st.randoms())
def test_moves_on_two_cities(name, case, random):
    problem, matrix = case
    tour = problem.solution(random.sample(range(problem.n), problem.n))
    for _ in range(10):
        check(matrix, tour, name, random.randrange(problem.n), random.randrange(problem.n))


@given(instances(smallest=3, largest=12), st.randoms(), st.booleans())
def test_or_opt(case, random, reverse):
    problem, matrix = case
    order = random.sample(range(problem.n), problem.n)
    last, target = sorted(random.sample(range(problem.n - 1), 2))
    tour = problem.solution(order)
    check(matrix, tour, "or_opt", order[0], order[last], order[target], reverse)
    path = order[: last + 1][:: -1 if reverse else 1]
    expected = order[last + 1 : target + 1] + path + order[target + 1 :]
    assert edges(tour, directed=True) == edges(expected, directed=True)


@given(instances(smallest=4, largest=20), st.randoms())
def test_double_bridge(case, random):
    problem, matrix = case
    tour = problem.solution(range(problem.n))
    check(matrix, tour, "double_bridge", *random.sample(range(problem.n), 4))


def test_double_bridge_is_the_non_sequential_four_change():
    tour = instance("points", 8)[0].solution(range(8))
    moves.double_bridge(tour, 1, 3, 5, 7)
    assert list(tour) == [0, 1, 6, 7, 4, 5, 2, 3]
