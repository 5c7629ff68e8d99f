"""The bridge to DEAP on permutation, binary and integer problems, maximised and constrained."""

import itertools
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, base, creator, tools

import metaheur as mh
from metaheur.deap import Individual, Operators, toolbox

creator.create("Most", base.Fitness, weights=(1.0,))
creator.create("Choice", list, fitness=creator.Most)
VALUE, WEIGHT = np.array([6, 5, 8, 9, 7]), np.array([2, 3, 6, 7, 5])
CALLS = []


def profit(values):
    CALLS.append(1)
    return int(values @ VALUE)


def excess(values, room):
    return max(0, int(values @ WEIGHT) - room)


def case(sort):
    """Return a problem, its optimum by brute force, and DEAP's crossover and mutation for it."""
    room = {"permutation": 42, "binary": 13, "integer": 25}[sort]
    options = {"violation": lambda values: excess(values, room), "maximize": True}
    if sort == "permutation":
        problem, every = (
            mh.PermutationProblem(5, profit, **options),
            itertools.permutations(range(5)),
        )
        operators = tools.cxOrdered, tools.mutShuffleIndexes
    elif sort == "binary":
        problem, every = mh.BinaryProblem(5, profit, **options), itertools.product((0, 1), repeat=5)
        operators = tools.cxUniform, tools.mutFlipBit
    else:
        problem = mh.IntegerProblem(5, profit, low=0, high=2, **options)
        every, operators = (
            itertools.product(range(3), repeat=5),
            (tools.cxTwoPoint, tools.mutUniformInt),
        )
    best = max(each @ VALUE for each in map(np.array, every) if not excess(each, room))
    return problem, best, *operators


SORTS = pytest.mark.parametrize("sort", ["permutation", "binary", "integer"])


@SORTS
@pytest.mark.parametrize("method", ["ga", "dpx"])
@pytest.mark.parametrize("way", ["stock", "slots", "toolbox"])
def test_the_result_is_good_and_the_logbook_holds_profits(sort, method, way):
    problem, best, crossover, mutation = case(sort)
    options = {} if way == "stock" else {"crossover": crossover, "perturbation": mutation}
    if way == "toolbox":
        options = {"toolbox": toolbox(problem, method)}
        options["toolbox"].register("evaluate", lambda member: (profit(np.array(member)),))
        options["toolbox"].register(
            "mate", tools.cxOrdered if sort == "permutation" else tools.cxOnePoint
        )
        options["toolbox"].register("select", tools.selTournament, tournsize=2)
    result = mh.solve(problem, method, iterations=12, seed=1, **options)
    assert 0.9 * best <= result.cost == result.logbook[-1]["max"] <= best
    assert all(0 <= row["min"] <= row["avg"] <= row["max"] for row in result.logbook)


@SORTS
@pytest.mark.parametrize("way", ["stock", "slots", "toolbox"])
@pytest.mark.parametrize("limit", [10, 151, 152, 153])
def test_ga_counts_each_call_of_the_function(sort, way, limit):
    problem, _, crossover, mutation = case(sort)
    options = {} if way == "stock" else {"crossover": crossover, "perturbation": mutation}
    if way == "toolbox":
        options = {"toolbox": base.Toolbox()}
        options["toolbox"].register("mutate", tools.mutInversion)
    search = mh.Search(problem, evaluations=limit, seed=1)
    CALLS.clear()
    search.run(mh.component("method", "ga", **options))
    assert len(CALLS) == search.evaluations == limit


@SORTS
@pytest.mark.parametrize("kind", [Individual, creator.Choice])
def test_our_operators_under_ea_simple(sort, kind):
    problem, best, *_ = case(sort)
    ours, box, fame = Operators(problem, seed=1), base.Toolbox(), tools.HallOfFame(1)
    box.register("evaluate", ours.evaluate)
    box.register("mate", ours.mate())
    box.register("mutate", ours.mutate(local_search="first-improvement"))
    box.register("select", tools.selTournament, tournsize=2)
    random.seed(1)
    population = [kind(member) for member in ours.population()(20)]
    algorithms.eaSimple(population, box, 0.5, 0.5, 8, halloffame=fame, verbose=False)
    assert problem.evaluate(list(fame[0])) == best == fame[0].fitness.wvalues[0]


def test_fitness_ranks_profits_and_then_violations():
    problem = case("binary")[0]
    ranked = [[1, 1, 1, 1, 1], [0, 1, 1, 1, 0], [0, 0, 0, 0, 0], [1, 1, 0, 0, 0]]
    members = [Individual.of(problem, problem.solution(values)) for values in ranked]
    members = [pickle.loads(pickle.dumps(member.clone())) for member in members]
    assert tools.selWorst(members[::-1], 4) == ranked
    assert members[-1].fitness.values == Operators(problem).evaluate(ranked[-1]) == (11,)
