"""Every kind of function is evaluated alike, through any moves, commits and rollbacks."""

import collections
import itertools
import pickle
import random

import numpy as np
import pytest

import metaheur as mh
from metaheur_kernels.rng import Rng
from metaheur_kernels.sa.annealing import Annealer
from metaheur_kernels.structures.temperature import Temperature
from metaheur_kernels.vectors.mixture import Mixture
from metaheur_kernels.vectors.moves import VectorMoves

numba = pytest.importorskip("numba")
_rng = np.random.default_rng(1)
PRICES, COVERS = _rng.integers(1, 20, 12), (_rng.random((7, 12)) < 0.3).astype(np.int64)
DATA = (PRICES, COVERS)
Counts = collections.namedtuple("Counts", "total covered")


def price(x, prices, covers):
    total = 0
    for i in range(len(x)):
        total += prices[i] * x[i]
    return total


def uncovered(x, prices, covers):
    return covers @ x == 0


def build(x, prices, covers):
    return Counts(np.array([prices @ x]), covers @ x)


def update(x, i, old, state, prices, covers):
    state.total[0] += prices[i] * (x[i] - old)
    for row in range(len(covers)):
        state.covered[row] += covers[row, i] * (x[i] - old)


def kept_price(x, state, prices, covers):
    return state.total[0]


def kept_uncovered(x, state, prices, covers):
    return state.covered == 0


def kept_count(x, state, prices, covers):
    count = 0
    for times in state.covered:
        count += times == 0
    return count


def flip_both(x, i, state, prices, covers):
    step, change = 1 - 2 * x[i], 0
    for row, times in enumerate(state.covered):
        change += int(times + step * covers[row, i] == 0) - int(times == 0)
    return step * prices[i], change


def flip_price(x, i, prices, covers):
    return (1 - 2 * x[i]) * prices[i]


def flip_two(x, random, prices, covers):
    i, j = int(random[0] * len(x)), int(random[1] * len(x))
    return (i, j), (1 - x[i], 1 - x[j])


def cover(cost, violation, **options):
    return mh.BinaryProblem(12, cost, violation=violation, data=DATA, **options)


def kinds(wrap):
    state = (build, wrap(update))
    cost, broken, kept = wrap(price), uncovered, wrap(kept_price)
    return {
        "whole": cover(cost, broken, move=wrap(flip_two)),
        "state": cover(kept, wrap(kept_uncovered), state=state),
        "pair": cover(kept, wrap(kept_count), state=state, deltas={"flip": wrap(flip_both)}),
    }


PROBLEMS = {f"plain {name}": each for name, each in kinds(lambda f: f).items()}
PROBLEMS["plain delta"] = cover(price, uncovered, deltas={"flip": flip_price})
PROBLEMS |= {f"numba {name}": each for name, each in kinds(numba.njit).items()}
_price = mh.incremental(lambda x, prices, covers: prices @ x)
_uncovered = mh.incremental(uncovered)
PROBLEMS |= {
    "traced": cover(_price, _uncovered),
    "traced with a move": cover(_price, _uncovered, move=flip_two),
    "traced cost": cover(_price, kept_uncovered, state=(build, update)),
    "traced violation": cover(price, _uncovered, deltas={"flip": flip_price}),
}
EVERY = map(np.array, itertools.product((0, 1), repeat=12))
OPTIMUM = min(price(x, *DATA) for x in EVERY if not uncovered(x, *DATA).any())


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_score_follows_any_steps(name):
    problem, rng = PROBLEMS[name], random.Random(1)
    solution = problem.solution([0] * 12)
    remembered, committed = solution.snapshot(), [0] * 12
    for _ in range(3000):
        step, i, j = rng.randrange(20), rng.randrange(12), rng.randrange(12)
        if step == 0:
            solution.rollback()
            assert list(solution) == committed
        elif step == 1:
            solution.commit()
            committed = list(solution)
        elif step == 2:
            remembered = solution.snapshot()
        elif step == 3:
            solution.restore(remembered)
        elif step == 4:
            solution = rng.choice((solution, remembered)).copy()
            committed = list(solution)
        elif step < 8 and "own" in problem.moves:
            solution.own_move(Rng(rng.randrange(10**9)))
        else:
            solution.flip(i) if step % 2 else solution.swap(i, j)
        entries = uncovered(solution.values, *DATA)
        assert solution.objective == price(solution.values, *DATA)
        assert solution.violation == entries.sum()
        if step == 9 and "pair" not in name:
            assert solution.violations.tolist() == entries.tolist()


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("method", ["auto", "ils", "tabu", "gils", "lns"])
def test_methods_find_the_optimum(name, method):
    result = mh.solve(PROBLEMS[name], method, evaluations=30_000, target=OPTIMUM, seed=1)
    assert result.cost == price(np.array(result.solution), *DATA) == OPTIMUM


def test_threads_and_pickles_have_states_of_their_own():
    problem = PROBLEMS["numba state"]
    assert problem.parallel
    assert mh.solve(problem, evaluations=100_000, workers=2, seed=1).cost == OPTIMUM
    plain = pickle.loads(pickle.dumps(PROBLEMS["plain pair"]))
    assert mh.solve(plain, evaluations=30_000, target=OPTIMUM, seed=1).cost == OPTIMUM


def test_an_edit_to_the_data_is_traced_again():
    sparse = pytest.importorskip("scipy.sparse")
    prices = PRICES.copy()
    data = (prices, sparse.csr_array(COVERS))
    problem = mh.BinaryProblem(12, _price, violation=_uncovered, data=data)
    landscape = problem.landscape
    for _ in range(2):
        assert mh.solve(problem, evaluations=5000, seed=1).history[-1].cost == OPTIMUM
    assert problem.landscape is landscape
    prices *= 2
    assert mh.solve(problem, evaluations=5000, seed=1).history[-1].cost == 2 * OPTIMUM


def test_a_wrong_update_is_named():
    def forgetful(x, i, old, state, prices, covers):
        state.total[0] += prices[i] * (x[i] - old)

    with pytest.raises(mh.PluginError, match="update function 'forgetful' is wrong"):
        mh.solve(cover(kept_price, kept_count, state=(build, forgetful)), evaluations=5000)


def test_undoing_and_copying_call_no_function():
    calls = []
    problem = mh.BinaryProblem(30, lambda x: calls.append(1) or x @ np.arange(30))
    solution = problem.solution([0] * 30)
    for i in range(10):
        solution.flip(i)
        solution.snapshot().copy().flip(i + 10)
        solution.rollback()
    assert len(calls) == 1 + 2 * 10


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (lambda x, random: ([7], [0]), "position 7"),
        (lambda x, random: ([0], [9]), "the value 9"),
        (lambda x, random: ([0, 1], [1]), "a value for each"),
        (lambda x, random: None, "a value for each"),
        (lambda x, random: ([0], [1]), "must keep a permutation"),
    ],
)
def test_a_faulty_move_is_named(move, message):
    solution = mh.PermutationProblem(4, sum, move=move).solution(range(4))
    with pytest.raises(mh.PluginError, match=message):
        solution.own_move(Rng(1))
    assert list(solution) == [0, 1, 2, 3]


def test_insertions_and_reversals_reach_the_state():
    def shifted(x, i, old, state):
        state[0] += i * (x[i] - old)

    state = (lambda x: np.array([x @ np.arange(9)]), shifted)
    solution = mh.PermutationProblem(9, lambda x, state: state[0], state=state).solution(range(9))
    for i, j in itertools.product(range(9), repeat=2):
        for move in (solution.insert, solution.reverse):
            move(i, j)
            assert solution.cost == solution.values @ np.arange(9)


def test_a_violation_within_the_tolerance_still_counts_towards_the_next():
    problem = mh.BinaryProblem(
        4,
        lambda x: 0,
        violation=lambda x: 0.3 * x.sum(),
        deltas={"flip": lambda x, i: (0, 0.3 - 0.6 * x[i])},
        tolerance=0.5,
    )
    solution = problem.solution([0, 0, 0, 0])
    solution.flip(0)
    assert solution.violation == 0
    solution.flip(1)
    assert solution.violation == pytest.approx(0.6)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_delta_holds_the_price_of_each_constraint(name):
    problem = PROBLEMS[name]
    search = mh.Search(problem, seed=1, iterations=1)
    solution, mixture = problem.solution([1] * 12), Mixture(problem.landscape, ["flip"], ["flip"])
    moves = VectorMoves(solution, search.clock, search.rng, mixture)
    for _ in range(5):
        Annealer(search).step(moves, Temperature(5, 5))
        x, prices = solution.values.copy(), np.array(mixture.penalty.prices)
        for i, after in enumerate(x ^ np.eye(12, dtype=int)):
            more = 1 * uncovered(after, *DATA) - uncovered(x, *DATA)
            expected = PRICES @ (after - x) + (prices * more).sum()
            assert moves.deltas(i) == pytest.approx([expected])
    assert len(set(prices)) > 1 or name.endswith("pair")
