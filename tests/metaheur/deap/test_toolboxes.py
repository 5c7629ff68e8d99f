"""Every entry that a user registers is used, or refused with its name."""

import concurrent.futures
import random

import numpy as np
import pytest
from deap import base, creator, tools

import metaheur as mh
from metaheur.deap import toolbox
from support import instance, length

METHODS = {
    "dpx": {},
    "dual-sga": {"population": 12, "mutation_rate": 0.3, "optimiser.generations": 3},
    "eax": {"population": 8},
    "ga": {"population": 12},
    "gns": {"steps": 60},
}
ON_ROUTES = [name for name in METHODS if name != "gns"]
creator.create("Shortest", base.Fitness, weights=(-1.0,))
creator.create("Route", list, fitness=creator.Shortest)
creator.create("RouteArray", np.ndarray, fitness=creator.Shortest)

pytestmark = pytest.mark.filterwarnings("error::metaheur.MetaheurWarning")
PROBLEM, MATRIX = instance("points", 30)


def run(method, box, problem=PROBLEM, **options):
    options = {"iterations": 6, "seed": 1} | METHODS[method] | options
    return mh.solve(problem, method, toolbox=box, **options)


def entries():
    for method in METHODS:
        box = toolbox(PROBLEM, method)
        for alias, entry in vars(box).items():
            if callable(entry):
                yield method, "", alias
            elif isinstance(entry, base.Toolbox):
                yield from ((method, alias, name) for name, f in vars(entry).items() if callable(f))


@pytest.mark.parametrize(("method", "inner", "alias"), list(entries()))
def test_every_entry_is_called(method, inner, alias):
    box, calls = toolbox(PROBLEM, method), []
    part = getattr(box, inner, box)
    stock = getattr(part, alias)
    part.register(alias, lambda *arguments: calls.append(1) or stock(*arguments))
    more = (
        {"optimiser.mutation_rate": 0.5}
        if inner
        else {"mutation_rate": 1}
        if method == "dpx"
        else {}
    )
    result = run(method, box, **more)
    assert calls
    assert result.cost == pytest.approx(length(MATRIX, result.solution))


@pytest.mark.parametrize("constraints", [{}, {"start": 4, "end": 9}, {"backhauls": range(20, 30)}])
@pytest.mark.parametrize("method", ON_ROUTES)
def test_an_own_evaluate_makes_the_same_run(method, constraints):
    problem, matrix = instance("points", 30, **constraints)
    costs = []
    for own in (None, problem.evaluate, lambda route: length(matrix, route, problem.closed)):
        box = toolbox(problem, method)
        box.register("mate", tools.cxOrdered)
        if own:
            box.register("evaluate", lambda member, own=own: (own(list(member)),))
        costs.append(run(method, box, problem).cost)
    assert costs[0] == costs[1] == costs[2]


@pytest.mark.parametrize("method", METHODS)
def test_an_evaluate_that_measures_something_else_is_refused(method):
    box = toolbox(PROBLEM, method)
    box.register("evaluate", lambda member: (len(member),))
    with pytest.raises(mh.InputError, match=r"evaluate gives \d+ where the problem gives"):
        run(method, box)


@pytest.mark.parametrize("kind", [list, creator.Route, creator.RouteArray])
@pytest.mark.parametrize("method", ON_ROUTES)
def test_a_plain_toolbox_with_a_population_of_lists(method, kind):
    planted = mh.solve(PROBLEM, seed=1, iterations=20)
    box = base.Toolbox()
    box.register("indices", random.sample, range(30), 30)
    box.register("individual", tools.initIterate, kind, box.indices)
    box.register("random", tools.initRepeat, list, box.individual)
    box.register("population", lambda n: [kind(planted.solution), *box.random(n - 1)])
    box.register("evaluate", lambda member: (length(MATRIX, member),))
    box.register("mate", lambda a, b: tools.cxPartialyMatched(list(a), list(b)))
    box.register("mutate", lambda member: (kind(member[::-1]),))
    box.register("clone", list)
    assert run(method, box, iterations=1).cost <= planted.cost + 1e-9


def test_an_own_population_may_fix_its_size_and_is_headed_by_initial():
    best, sizes = mh.solve(PROBLEM, seed=1, iterations=20), []
    box = toolbox(PROBLEM, "dual-sga")
    box.register("population", tools.initRepeat, list, lambda: random.sample(range(30), 30), n=7)
    box.register("select", lambda members, k: sizes.append(k) or tools.selBest(members, k))
    result = run("dual-sga", box, initial=best, iterations=1, crossover_rate=0, mutation_rate=0)
    assert sizes == [7]
    assert result.logbook[0]["min"] <= best.cost + 1e-6


@pytest.mark.parametrize("method", ["dpx", "eax", "ga", "gns"])
def test_a_mate_may_return_one_child_and_no_parent_competes_with_it(method):
    box, books = toolbox(PROBLEM, method), []
    stock = box.mate
    for copies in (1, 2):
        box.register("mate", lambda a, b, copies=copies: [stock(a, b)[0]] * copies)
        books.append(run(method, box).logbook)
    assert books[0] == books[1]


def test_what_improve_returns_is_used():
    best = mh.solve(PROBLEM, seed=1, iterations=20)
    box = toolbox(PROBLEM, "dpx")
    box.register("improve", lambda member: (best.solution,))
    assert run("dpx", box, iterations=0).logbook[0]["max"] == pytest.approx(best.cost)


@pytest.mark.parametrize("method", METHODS)
def test_a_map_on_threads_makes_the_same_run(method):
    box, books = toolbox(PROBLEM, method), []
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        for mapper in (lambda *arguments: map(*arguments), pool.map):
            box.register("map", mapper)
            books.append(run(method, box).logbook)
    assert books[0] == books[1]


@pytest.mark.parametrize(
    ("alias", "entry", "message"),
    [
        ("mate", tools.cxTwoPoint, "toolbox's mate does not suit this problem"),
        ("mate", lambda first, second: (second,), "mate must return two children"),
        ("mate", lambda first, second: (first, second, first), "mate must return two children"),
        ("mutate", lambda member: None, r"mutate must return \(individual,\)"),
        ("mutate", lambda member: member, r"mutate must return \(individual,\)"),
        ("evaluate", lambda member: 1.0, r"evaluate must return \(value,\)"),
        ("population", lambda n: [], "at least one individual"),
        ("select", tools.selRoulette, "selRoulette favours high values"),
        ("mutat", tools.mutInversion, "never calls .* did you mean 'mutate'"),
        ("improve", tools.mutInversion, "never calls .* 'improve'"),
        ("mutate", None, "needs a function as mutate"),
    ],
)
def test_a_mistaken_entry_is_named(alias, entry, message):
    box = toolbox(PROBLEM, "dual-sga")
    box.register(alias, entry) if entry else box.unregister(alias)
    with pytest.raises((mh.MetaheurError, mh.MetaheurWarning), match=message):
        run("dual-sga", box)


@pytest.mark.parametrize("method", ON_ROUTES)
def test_members_are_the_last_generation(method):
    search = mh.Search(PROBLEM, iterations=3, seed=1)
    search.run(mh.component("method", method, population=6))
    costs = [member.cost for member in search.members]
    assert (min(costs), max(costs)) == (search.logbook[-1]["min"], search.logbook[-1]["max"])


def test_one_population_method_hands_its_members_to_another():
    methods = [mh.component("method", name, population=6) for name in ON_ROUTES]
    result = mh.solve(PROBLEM, mh.chain(*methods, *methods[::-1]), iterations=12, seed=1)
    assert result.cost == pytest.approx(length(MATRIX, result.solution))


def test_a_mate_may_return_more_children_than_the_method_uses():
    box = toolbox(PROBLEM, "dpx")
    stock, plain = box.mate, run("dpx", toolbox(PROBLEM, "dpx"))
    box.register("mate", lambda first, second: (stock(first, second)[0], first, second))
    assert run("dpx", box).cost == plain.cost
