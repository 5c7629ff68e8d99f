"""What a slot takes beside components: descriptions, DEAP's operators, and mistaken functions."""

import functools
import json
import random

import pytest
from deap import base, tools

import metaheur as mh
from support import instance, names

SMALL = {"gns": {"steps": 50}, "islands": {"interval": 1, "islands": 2}}


class Ones(mh.CustomProblem):
    def cost(self, values):
        return -sum(values)

    def start(self, rng):
        return [0] * 12

    def move(self, values, rng):
        place = rng.randrange(12)
        return {place: 1 - values[place]}


def assert_replays(method, **settings):
    problem, _ = instance("points", 25)
    first = mh.solve(problem, method, iterations=2, seed=1, **settings)
    stored = json.loads(json.dumps(first.parameters))
    again = mh.solve(problem, first.method, iterations=2, seed=1, **stored)
    assert (again.solution, again.parameters) == (first.solution, first.parameters)


def takes_tours(method):
    return mh.component("method", method).supports(instance("points", 25)[0])


@pytest.mark.parametrize("method", list(filter(takes_tours, names("method"))))
def test_a_result_replays_from_its_parameters(method):
    assert_replays(method, **SMALL.get(method, {}))


def test_combinators_replay():
    kick = mh.choice("swap", mh.sequence("swap", "double-bridge"), weights=(1, 3))
    descent = mh.adaptive("or-opt", mh.component("local_search", "lk", depth=3), memory=0.5)
    assert_replays("ils", perturbation=kick, local_search=descent)


def test_a_replay_never_takes_a_registered_namesake():
    def swap(tour):
        pass

    class Lazy(type(mh.component("perturbation", "swap"))):
        def bind(self, search):
            return swap

    for own in (swap, Lazy):
        with pytest.raises(mh.InputError, match=r"'swap' .* not registered"):
            assert_replays("ils", perturbation=own)


def test_a_deap_crossover_in_a_slot():
    assert mh.solve(Ones(), "dpx", crossover=tools.cxTwoPoint, iterations=3, seed=1).cost == -12


def test_deap_operators_do_in_a_slot_what_they_do_on_lists():
    search = mh.Search(Ones(), seed=1, check=True)
    zeros, ones = (search.problem.solution([bit] * 12) for bit in (0, 1))
    child = search.crossover(tools.cxOnePoint)(zeros, ones)
    assert child.values == sorted(child.values)
    assert -12 < child.cost < 0
    box = base.Toolbox()
    box.register("invert", lambda bits: ([1 - bit for bit in bits],))
    for invert in (functools.partial(tools.mutFlipBit, indpb=1), box.invert):
        search.perturbation(invert)(zeros)
        assert zeros.cost == -12
        zeros.rollback()
        assert zeros.values == [0] * 12


@pytest.mark.parametrize(
    ("method", "slots"),
    [
        ("ils", {"perturbation": tools.mutShuffleIndexes, "local_search": "two-opt"}),
        ("dual-sga", {"crossover": tools.cxOrdered, "selection": tools.selTournament}),
    ],
)
def test_deap_operators_follow_the_seed_alone(method, slots):
    problem, _ = instance("points", 40, start=3)
    routes = []
    for state in (1, 2):
        random.seed(state)
        before = random.getstate()
        routes.append(mh.solve(problem, method, iterations=5, seed=1, check=True, **slots).solution)
        assert random.getstate() == before
    assert routes[0] == routes[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ({"crossover": tools.cxTwoPoint}, "cxTwoPoint does not suit this problem"),
        ({"crossover": tools.cxBlend}, "cxBlend .* 'alpha'"),
        ({"crossover": tools.mutInversion}, "mutInversion does not fit as a crossover"),
        ({"selection": tools.selRoulette}, "selRoulette favours high values"),
    ],
)
def test_a_deap_operator_that_does_not_suit_is_named(slots, message):
    with pytest.raises((mh.MetaheurError, mh.MetaheurWarning), match=message):
        mh.solve(instance("points", 30)[0], "dual-sga", iterations=3, seed=1, **slots)


def flipped(solution):
    return [1 - value for value in solution.values]


class Stateful(mh.LocalSearch):
    def bind(self, search):
        return lambda solution: search.problem.solution(flipped(solution))


class Wishful(mh.Move):
    def draw(self, solution, rng):
        return 0

    def make(self, solution, move):
        return flipped(solution)


@pytest.mark.parametrize("check", [False, True])
@pytest.mark.parametrize(
    ("method", "slots", "message"),
    [
        ("ils", {"perturbation": flipped}, "'flipped' returned a new solution"),
        ("ils", {"perturbation": lambda s: (flipped(s),)}, "returned a new solution"),
        ("ils", {"perturbation": lambda s: {0: 1 - s.values[0]}}, "returned a new solution"),
        ("ils", {"local_search": Stateful}, "'Stateful' returned a new solution"),
        ("gns", {"move": Wishful, "steps": 5}, "'Wishful' returned a new solution"),
        ("ils", {"constructor": lambda: [0] * 12}, "constructor .* of type list"),
        ("dpx", {"crossover": lambda a, b: (a, b), "population": 2}, "crossover .* of type tuple"),
        ("dpx", {"crossover": tools.cxUniform, "replacement": lambda p, c: [*p, c]}, "population"),
    ],
)
def test_an_operator_that_returns_the_wrong_thing_is_named(method, slots, message, check):
    with pytest.raises(mh.PluginError, match=message):
        mh.solve(Ones(), method, iterations=3, check=check, **slots)


@pytest.mark.parametrize("report", [lambda t: t, list, len, lambda t: [1, 2], lambda t: {"a": 1}])
def test_an_operator_may_return_a_report(report):
    problem, _ = instance("points", 9)
    assert mh.solve(problem, "ils", perturbation=report, iterations=3).iterations == 3
