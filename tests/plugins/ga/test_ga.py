import collections
import itertools

import pytest
from deap import tools

import metaheur as mh
from metaheur.deap import Individual, toolbox
from support import brute_force, edges, instance, length


@pytest.mark.parametrize("sort", ["points", "asymmetric"])
def test_it_finds_the_optimum_of_a_small_tour(sort):
    problem, matrix = instance(sort, 8)
    assert mh.solve(problem, "ga", seed=1).cost == pytest.approx(brute_force(matrix))


def through_toolbox(problem):
    box = toolbox(problem, "ga")
    box.register("clone", Individual.clone)
    return box


def test_the_toolbox_makes_the_same_run_as_bare_solutions():
    problem, _ = instance("points", 30)
    bare, boxed = (
        mh.solve(problem, "ga", toolbox=box, iterations=15, population=20, seed=1)
        for box in (None, through_toolbox(problem))
    )
    assert (bare.solution, bare.logbook) == (boxed.solution, boxed.logbook)


@pytest.mark.parametrize("limit", [1, 7, 20, 333])
def test_each_evaluation_is_counted(limit):
    problem, matrix = instance("points", 30)
    box, seen = toolbox(problem, "ga"), []
    box.register("mate", tools.cxOrdered)
    box.register("evaluate", lambda route: seen.append(length(matrix, route)) or (seen[-1],))
    result = mh.solve(problem, "ga", toolbox=box, evaluations=limit, population=20, seed=1)
    assert (result.evaluations, len(seen), result.stopped) == (limit, limit, "evaluations")
    assert result.cost == pytest.approx(min(seen))
    assert mh.solve(problem, "ga", evaluations=limit, population=20).evaluations == limit


def test_only_the_elite_is_sure_to_survive():
    problem, _ = instance("points", 30)
    for elite in (0, 1):
        settings = {"elite": elite, "population": 6, "mutation_rate": 1, "iterations": 60}
        bests = mh.solve(problem, "ga", seed=1, **settings).logbook.select("min")
        assert (bests == sorted(bests, reverse=True)) == bool(elite)


def test_a_run_goes_on_from_the_population_of_its_checkpoint(tmp_path):
    problem, _ = instance("points", 40)
    options = {"population": 20, "seed": 1, "checkpoint": tmp_path / "run.json"}
    first = mh.solve(problem, "ga", iterations=10, **options).logbook[-1]
    resumed = mh.solve(problem, "ga", iterations=11, **options).logbook[0]
    assert [resumed[key] for key in first] == pytest.approx(list(first.values()))


def test_tournaments_choose_by_rank():
    problem, _ = instance("points", 9)
    search = mh.Search(problem, seed=1)
    members = [Individual.of(problem, search.constructor()()) for _ in range(4)]
    members.sort(key=lambda member: member.fitness, reverse=True)
    select = search.bind(mh.Selection, {"name": "tournament", "size": 2})
    wins = collections.Counter(map(id, select(members, 16000)))
    assert [wins[id(each)] for each in members] == pytest.approx([7000, 5000, 3000, 1000], rel=0.1)


def rotations(route):
    return [route[i:] + route[:i] for i in range(len(route))]


def test_the_order_crossover_against_its_definition():
    problem, _ = instance("asymmetric", 6)
    first, second = [0, 1, 2, 3, 4, 5], [0, 3, 5, 2, 4, 1]
    possible = set()
    for route, size in itertools.product(rotations(first), range(1, 7)):
        rest = rotations(second)[second.index(route[size - 1])]
        child = route[:size] + [city for city in rest if city not in route[:size]]
        possible.add(frozenset(edges(child, directed=True)))
    cross = mh.Search(problem, seed=1).crossover("tour-order")
    children = (cross(problem.solution(first), problem.solution(second)) for _ in range(500))
    assert {frozenset(edges(child, directed=True)) for child in children} == possible


def test_a_tour_crossed_with_its_reverse_stays_as_it_is():
    problem, _ = instance("points", 20)
    cross = mh.Search(problem, seed=1).crossover("tour-order")
    forwards, backwards = problem.solution(range(20)), problem.solution(range(19, -1, -1))
    assert all(cross(forwards, backwards).distance(forwards) == 0 for _ in range(20))


def test_children_keep_the_constraints():
    problem, _ = instance("points", 20, backhauls=range(12, 20), fixed_edges=[(2, 7), (13, 18)])
    search = mh.Search(problem, seed=1)
    build, cross = search.constructor(), search.crossover("tour-order")
    for _ in range(30):
        route = problem.decode(cross(build(), build()))
        assert set(route[12:]) == set(range(12, 20))
        assert {frozenset((2, 7)), frozenset((13, 18))} <= edges(route)


@pytest.mark.parametrize("settings", [{"elite": 50}, {"crossover_rate": 0, "mutation_rate": 0}])
def test_settings_that_allow_no_new_child_are_refused(settings):
    with pytest.raises(mh.InputError, match="ga: "):
        mh.solve(instance("points", 9)[0], "ga", evaluations=500, **settings)
