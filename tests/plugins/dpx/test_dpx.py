import numpy as np
import pytest

import metaheur as mh
from metaheur.deap import Individual, toolbox
from support import brute_force, edges, instance, length

FIRST, SECOND = [5, 3, 9, 1, 2, 8, 0, 6, 7, 4], [1, 2, 5, 3, 9, 4, 8, 6, 0, 7]


@pytest.mark.parametrize("seed", range(10))
def test_the_worked_example(seed):
    # The paper gives no coordinates. On a circle in this order, the walk has no dead end.
    angles = np.argsort([5, 3, 9, 8, 7, 2, 1, 4, 0, 6]) * np.pi / 5
    problem = mh.TSP.from_coords(np.column_stack([np.cos(angles), np.sin(angles)]))
    first, second = problem.solution(FIRST), problem.solution(SECOND)
    child = mh.Search(problem, seed=seed).crossover("dpx")(first, second)
    fragments = {frozenset(edge) for edge in [(5, 3), (3, 9), (1, 2), (0, 6)]}
    assert edges(FIRST) & edges(SECOND) == fragments
    assert edges(child) & (edges(FIRST) | edges(SECOND)) == fragments
    assert first.distance(second) == child.distance(first) == child.distance(second) == 6


@pytest.mark.parametrize("kind", ["points", "integers", "asymmetric"])
@pytest.mark.parametrize("seed", range(10))
def test_a_child_is_as_far_from_each_parent_as_they_are_from_each_other(kind, seed):
    problem, _ = instance(kind, 250, seed)
    search = mh.Search(problem, seed=seed)
    parents = [search.constructor("random")() for _ in range(2)]
    for parent in parents:
        search.local_search("three-opt")(parent)
    child = search.crossover("dpx")(*parents)
    a, b, c = (edges(tour, not problem.symmetric) for tour in (*parents, child))
    assert a & b <= c
    assert len(c - a) == len(c - b) == len(a - b) > 10


def test_parents_one_exchange_apart_are_a_dead_end():
    problem, _ = instance("points", 8)
    first, second = problem.solution(range(8)), problem.solution([0, 1, 2, 5, 4, 3, 6, 7])
    child = mh.Search(problem, seed=1).crossover("dpx")(first, second)
    assert edges(child) in (edges(first), edges(second))


def test_replacement_takes_the_most_similar_or_the_worst_and_spares_the_best():
    problem = mh.TSP.from_coords([(x, 0) for x in range(30)])
    replace = mh.Search(problem).bind(mh.Replacement, "similarity")

    def member(route):
        return Individual.of(problem, problem.solution(route))

    best = member(range(30))
    middling = member([*range(0, 30, 2), *range(1, 30, 2)])
    worst = member([(13 * i) % 30 for i in range(30)])
    population = [best, middling, worst]
    replace(population, member([0, 2, 1, *range(3, 30)]))
    assert population == [best, middling, worst]
    twin = member([2, 0, *middling[2:]])
    replace(population, twin)
    assert population == [best, twin, worst]
    stranger = member([(7 * i) % 30 for i in range(30)])
    replace(population, stranger)
    assert population == [best, twin, stranger]


@pytest.mark.parametrize(
    ("kind", "population", "descent"), [("points", 10, "lk"), ("asymmetric", 40, "three-opt")]
)
def test_the_problem_chooses_the_algorithm(kind, population, descent):
    problem, matrix = instance(kind, 8)
    result = mh.solve(problem, "dpx", iterations=7, seed=1)
    assert result.parameters["population"] == population
    assert result.parameters["local_search"]["name"] == descent
    assert result.logbook.select("gen") == list(range(8))
    assert result.cost == pytest.approx(brute_force(matrix))


def test_members_start_from_different_cities():
    _, matrix = instance("asymmetric", 12)

    def nearest_neighbour(route):
        while left := set(range(12)) - set(route):
            route.append(min(left, key=matrix[route[-1]].__getitem__))
        return length(matrix, route)

    for row in matrix:  # No ties.
        row += np.arange(12) / 16
    tools = toolbox(mh.TSP.from_matrix(matrix), "dpx", seed=1)
    costs = [member.fitness.values[0] for member in tools.population(12)]
    assert sorted(costs) == pytest.approx(sorted(nearest_neighbour([i]) for i in range(12)))


def test_the_users_data_may_be_named_distance():
    class Line(mh.CustomProblem):
        def __init__(self):
            self.distance = [3, 1, 4, 1, 5]

        def cost(self, values):
            return sum(abs(a - b) for a, b in zip(values, self.distance, strict=True))

        def start(self, rng):
            return [rng.randrange(6) for _ in range(5)]

        def move(self, values, rng):
            return {rng.randrange(5): rng.randrange(6)}

        def crossover(self, first, second, rng):
            return first[:2] + second[2:]

    assert mh.solve(Line(), "dpx", iterations=10, seed=1).solution == [3, 1, 4, 1, 5]
