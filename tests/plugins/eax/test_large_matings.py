"""Many children of one mating are combined, a batch at a time."""

import pytest

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.eax import EdgeAssembly
from support import instance, is_permutation, length


@pytest.mark.parametrize(("kind", "size"), [("points", 3000), ("asymmetric", 600)])
def test_combined_children_are_one_tour_with_the_right_cost(kind, size):
    problem, matrix = instance(kind, size)
    search = mh.Search(problem, seed=1)
    tours = [search.constructor("random-greedy")() for _ in range(4)]
    before = [tour.cost for tour in tours]
    kernel = EdgeAssembly(candidates(search), search.clock, search.rng, 1, 10000)
    for _ in range(3):
        kernel.generation(tours)
    for tour, cost in zip(tours, before, strict=True):
        assert is_permutation(tour, size)
        assert tour.cost == pytest.approx(length(matrix, tour))
        assert tour.cost < cost


def test_a_tolerance_ends_both_stages_sooner():
    problem = instance("points", 300)[0]
    patient, hasty = (
        mh.solve(problem, "eax", population=10, tolerance=each, seed=1) for each in (0, 0.5)
    )
    assert hasty.iterations <= 8 < patient.iterations
