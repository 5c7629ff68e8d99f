import collections
import dataclasses

import pytest

import metaheur as mh
from metaheur import testing
from metaheur.components import info_of, registry
from metaheur.tsp import generate
from support import instance, is_permutation, length, names

SMALL = {"gns": {"steps": 100}, "eax": {"population": 6}, "dual-sga": {"population": 6}}
SMALL |= {"dpx": {"population": 4}, "islands": {"interval": 1, "islands": 2}}
CHECKED = ("method", "constructor", "perturbation", "local_search", "crossover", "acceptance")


def slots():
    for method in names("method"):
        for field in dataclasses.fields(registry.find("method", method)):
            if info_of(field).kind:
                yield method, field.name, info_of(field).kind.kind


def small(kind, name):
    return mh.component(kind, name, **SMALL.get(name, {}) if kind == "method" else {})


@pytest.mark.parametrize(("method", "slot", "kind"), list(slots()))
def test_every_component_fits_every_slot_of_its_kind(method, slot, kind):
    ran = 0
    for sort in ("points", "asymmetric"):
        problem, matrix = instance(sort, 14)
        for name in names(kind):
            configured = dataclasses.replace(small("method", method), **{slot: small(kind, name)})
            if configured.supports(problem):
                result = mh.solve(problem, configured, iterations=3, seed=1, check=True)
                assert is_permutation(result.solution, 14)
                assert result.cost == pytest.approx(length(matrix, result.solution))
                ran += 1
    assert ran >= len(names(kind))


@pytest.mark.parametrize(("kind", "name"), [(k, name) for k in CHECKED for name in names(k)])
def test_the_bundled_components_keep_the_contract(kind, name):
    testing.check_component(small(kind, name))


def careless(tour):
    mh.moves.swap(tour, 0, len(tour) // 2)


def committing(tour):
    careless(tour)
    tour.commit()


COUNTER = iter(range(10**6))


def unseeded(tour):
    mh.moves.swap(tour, 0, next(COUNTER) % len(tour))


@pytest.mark.parametrize(
    ("function", "kind", "message"),
    [
        (careless, mh.LocalSearch, "'careless' raised the cost"),
        (committing, mh.Perturbation, "rollback does not undo committing"),
        (unseeded, mh.Perturbation, "differs between two runs"),
        (lambda tour: tour.copy(), mh.Perturbation, "returned a new solution"),
        (lambda first, second: first, mh.Crossover, "must return a new solution"),
        (lambda: [0, 1], mh.Constructor, "invalid solution"),
        (lambda candidate, current_cost: None, mh.Acceptance, "True or False"),
    ],
)
def test_the_contract_checks_catch_faults(function, kind, message):
    with pytest.raises(mh.PluginError, match=message):
        testing.check_component(function, kind=kind)


def test_check_mode_names_the_member_of_a_combinator():
    with pytest.raises(mh.PluginError, match="local search 'careless'"):
        descent = mh.sequence("lk", careless)
        mh.solve(generate.uniform(30, 1), "ils", local_search=descent, check=True)


def calls_of(combine, iterations, **options):
    calls = []
    first, second = (lambda tour, name=name: calls.append(name) for name in "ab")
    perturbation = combine(first, second, **options)
    mh.solve(
        generate.uniform(9, 1), "ils", perturbation=perturbation, iterations=iterations, seed=1
    )
    return calls


def test_sequence_and_choice():
    assert calls_of(mh.sequence, 2) == list("abab")
    assert calls_of(mh.choice, 2000, weights=(3, 1)).count("a") == pytest.approx(1500, abs=80)
    with pytest.raises(mh.InputError, match="2 numbers"):
        mh.choice("swap", "k-change", weights=[1])


def test_adaptive_choice_prefers_what_pays():
    calls = collections.Counter()

    def useless(tour):
        calls["useless"] += 1

    perturbation = mh.adaptive(useless, "local-double-bridge", memory=0.9)
    settings = {"constructor": "greedy", "local_search": "or-opt", "iterations": 2000, "seed": 1}
    mh.solve(generate.uniform(3000, 1), "ils", perturbation=perturbation, **settings)
    assert 50 < calls["useless"] < 300


def test_a_chain_shares_one_budget_and_hands_on_the_best():
    seen = []

    def counting(search):
        tour = search.start()
        seen.append((tour.cost, sum(1 for _ in search.loop())))
        search.local_search("two-opt")(tour)
        search.report(tour)

    chain = mh.chain(counting, "genius", counting, shares=(1, 2, 1))
    result = mh.solve(generate.uniform(60, 1), chain, iterations=100, seed=1)
    assert [count for _, count in seen] == [25, 74]
    assert seen[1][0] < seen[0][0] / 3
    assert (result.iterations, result.stopped) == (100, "iterations")


@pytest.fixture
def clean_registry():
    before = registry.changes()
    yield
    registry.adopt(before)


def test_plugins_come_and_go_at_run_time(clean_registry):
    problem = generate.uniform(20, 1)
    for chance in (0.25, 0.5):  # As when a notebook's cell runs again.

        @mh.register
        class Coin(mh.Acceptance):
            name = "coin"
            heads: float = chance

            def __call__(self, candidate, current_cost, rng):
                return rng.random() < self.heads

    result = mh.solve(problem, "ils", acceptance="coin", iterations=5)
    assert result.parameters["acceptance"] == {"name": "coin", "heads": 0.5}
    for plugin, options in (
        ("coin", {"method": "ils", "acceptance": "coin"}),
        ("gils", {"method": "gils"}),
    ):
        mh.disable(plugin)
        with pytest.raises(mh.InputError, match="unknown"):
            mh.solve(problem, **options, iterations=1)
        mh.enable(plugin)
        assert mh.solve(problem, **options, iterations=1).iterations == 1
    with pytest.raises(mh.InputError, match="did you mean 'gils'"):
        mh.disable("gills")
    with pytest.raises(mh.PluginError, match="hookimpl"):
        mh.register(object())
