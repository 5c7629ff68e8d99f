import array
import copy
import multiprocessing
import pickle
import random

import pytest
from deap import algorithms, base, creator, tools

import metaheur as mh
from metaheur.deap import Individual, Operators, toolbox
from support import instance, is_permutation, length

POPULATION_METHODS = {"dpx": {}, "dual-sga": {}, "gns": {"steps": 200}, "eax": {"population": 12}}
creator.create("TestFitness", base.Fitness, weights=(-1.0,))
creator.create("TestList", list, fitness=creator.TestFitness)
creator.create("TestArray", array.array, typecode="i", fitness=creator.TestFitness)


@pytest.mark.parametrize("alias", ["mate", "mutate", "select"])
@pytest.mark.parametrize("method", POPULATION_METHODS)
def test_a_re_registered_operator_is_called(method, alias):
    problem, matrix = instance("points", 150)
    box = toolbox(problem, method)
    assert isinstance(box, base.Toolbox)
    stock, calls = getattr(box, alias), []
    box.register(alias, lambda *arguments: calls.append(1) or stock(*arguments))
    result = mh.solve(
        problem, method, toolbox=box, iterations=5, seed=1, **POPULATION_METHODS[method]
    )
    assert calls
    assert isinstance(result.logbook, tools.Logbook)
    assert result.cost == pytest.approx(length(matrix, result.solution))


def with_stock_operators(problem, method, crossover):
    box = toolbox(problem, method)
    box.register("mate", crossover)
    box.register("mutate", tools.mutShuffleIndexes, indpb=0.05)
    box.register("select", tools.selTournament, tournsize=3)
    return box


@pytest.mark.parametrize("crossover", [tools.cxOrdered, tools.cxPartialyMatched])
@pytest.mark.parametrize("method", ["dpx", "dual-sga", "eax"])
@pytest.mark.parametrize("closed", [True, False])
def test_stock_operators_keep_every_cost_right(method, crossover, closed):
    problem, matrix = instance("asymmetric", 40, closed=closed)
    box = with_stock_operators(problem, method, crossover)
    stock, checked = box.evaluate, []

    def evaluate(individual):
        checked.append(stock(individual) == (length(matrix, individual, closed),))
        return stock(individual)

    box.register("evaluate", evaluate)
    result = mh.solve(problem, method, toolbox=box, iterations=5, seed=1, population=12)
    assert len(checked) > 12
    assert all(checked)
    assert result.cost == length(matrix, result.solution, closed)


def test_a_seeded_run_repeats_and_leaves_the_callers_generator_alone():
    problem, _ = instance("points", 30)
    box = with_stock_operators(problem, "dual-sga", tools.cxOrdered)
    books = []
    for state in (1, 2):
        random.seed(state)
        before = random.getstate()
        books.append(mh.solve(problem, "dual-sga", toolbox=box, iterations=10, seed=5).logbook)
        assert random.getstate() == before
    assert books[0] == books[1]


@pytest.mark.parametrize("individual", [Individual, creator.TestList, creator.TestArray])
@pytest.mark.parametrize("algorithm", ["eaSimple", "eaMuPlusLambda"])
def test_our_operators_work_under_stock_algorithms(individual, algorithm):
    problem, matrix = instance("points", 60)
    ours, box = Operators(problem, seed=1), base.Toolbox()
    box.register("evaluate", ours.evaluate)
    box.register("mate", ours.mate("dpx"))
    box.register("mutate", ours.mutate("double-bridge", local_search="or-opt"))
    box.register("select", tools.selTournament, tournsize=2)
    random.seed(1)
    population = [individual(random.sample(range(60), 60)) for _ in range(20)]
    start = min(length(matrix, member) for member in population)
    fame, stats = tools.HallOfFame(3), tools.Statistics(lambda member: member.fitness.values[0])
    stats.register("min", min)
    sizes = (20, 20) if algorithm == "eaMuPlusLambda" else ()
    population, book = getattr(algorithms, algorithm)(
        population, box, *sizes, 0.5, 0.4, 10, stats=stats, halloffame=fame, verbose=False
    )
    for member in [*population, *fame]:
        assert is_permutation(member, 60)
        assert member.fitness.values[0] == pytest.approx(length(matrix, member))
    assert book[-1]["min"] < start / 3


def test_individuals_travel_to_a_spawned_process_without_the_matrix():
    problem, _ = instance("integers", 300)
    member = Operators(problem, seed=1).individual("greedy")()
    assert len(pickle.dumps(member)) < 2000
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        back = pool.apply(Individual.clone, (member,))
    assert list(back) == list(member)
    assert back.solution(problem).cost == back.fitness.values[0] == member.fitness.values[0]


def test_a_changed_toolbox_goes_to_workers():
    problem, _ = instance("points", 20)
    method = {"method": "dpx", "toolbox": with_stock_operators(problem, "dpx", tools.cxOrdered)}
    here, there = (mh.compare(problem, [method], seeds=2, iterations=3, workers=n) for n in (1, 2))
    assert there.failures == []
    assert [run.logbook for run in there.runs] == [run.logbook for run in here.runs]


class TwoAims(base.Fitness):
    weights = (1.0, -1.0)


@pytest.mark.parametrize(
    "clone", [copy.deepcopy, Individual.clone, lambda member: pickle.loads(pickle.dumps(member))]
)
def test_a_clone_keeps_its_fitness_and_attributes(clone):
    member = Individual(range(5))
    member.fitness, member.parents = TwoAims((7, 3)), [2]
    twin = clone(member)
    member.parents.append(4)
    del member.fitness.values
    assert (twin, twin.fitness.values, twin.parents) == (member, (7, 3), [2])


def test_history_follows_our_individuals():
    ours, history = Operators(instance("points", 12)[0], seed=1), tools.History()
    box = base.Toolbox()
    box.register("mate", ours.mate("dpx"))
    box.decorate("mate", history.decorator)
    parents = ours.population()(2)
    history.update(parents)
    child, _ = box.mate(*map(box.clone, parents))
    assert history.getGenealogy(child) == {3: (1, 2), 1: (), 2: ()}


def test_our_operators_go_through_a_process_pool():
    problem, matrix = instance("points", 40)
    ours, box = Operators(problem, seed=1), toolbox(problem, "dual-sga")
    routes = [list(range(40)) for _ in range(6)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        costs = pool.map(ours.evaluate, routes)
        mutants = pool.map(ours.mutate("double-bridge"), routes, chunksize=1)
        children = pool.starmap(ours.mate("dpx"), [(routes[0], mutants[0][0])])
        box.register("map", pool.map)
        result = mh.solve(problem, "dual-sga", toolbox=box, iterations=2, population=6)
        moves = toolbox(problem, "gns")
        moves.register("map", pool.map)
        with pytest.raises(mh.InputError, match="map cannot send"):
            mh.solve(problem, "gns", toolbox=moves, iterations=1)
    assert costs == [pytest.approx((length(matrix, range(40)),))] * 6
    assert len({tuple(mutant) for (mutant,) in mutants}) == 6
    assert all(is_permutation(child, 40) for child in children[0])
    assert result.cost <= min(result.logbook.select("min")) + 1e-6
