"""What `auto` chooses on a user's problem, and the weights, aims and axes that it draws on."""

import itertools

import numpy as np
import pytest

import metaheur as mh
from metaheur_kernels.sa.annealing import Annealer
from metaheur_kernels.structures.temperature import Temperature
from metaheur_kernels.vectors.mixture import Mixture
from metaheur_kernels.vectors.moves import VectorMoves

WEIGHTS = np.random.default_rng(1).normal(size=300)
linear = mh.incremental(lambda x: x @ WEIGHTS[: len(x)])


def moves_of(problem, values):
    search, mixture = mh.Search(problem, seed=1), Mixture(problem.landscape, problem.moves, [])
    return search, VectorMoves(problem.solution(values), search.clock, search.rng, mixture), mixture


@pytest.mark.parametrize(
    ("evaluations", "words"),
    [(300, "iterated descent"), (8000, "one annealing"), (60_000, "annealing from")],
)
def test_the_choice_follows_the_budget(evaluations, words):
    result = mh.solve(mh.BinaryProblem(50, linear), evaluations=evaluations, seed=1)
    assert words in result.chosen
    assert result.solution == (WEIGHTS[:50] < 0).tolist()
    assert result.evaluations == evaluations


@pytest.mark.parametrize(("bits", "words"), [(0, "found no temperature"), (1, "beat annealing")])
def test_iterated_descent_is_chosen_where_annealing_fails(bits, words):
    class Narrow(mh.Neighbourhood):
        def sample(self, solution, rng):
            return bits

        def delta(self, solution, move):
            return move * WEIGHTS[0] * (1 - 2 * solution.values[0])

        def apply(self, solution, move):
            if move:
                solution.flip(0)

    problem = mh.BinaryProblem(60, linear)
    result = mh.solve(problem, "reannealing", neighbourhood=Narrow, evaluations=35_000, seed=1)
    assert words in result.chosen
    assert result.solution == (WEIGHTS[:60] < 0).tolist()


def test_each_constraint_gets_the_weight_that_it_needs():
    profit = mh.incremental(lambda x: x[:5].sum() + 100 * x[5:].sum())
    excess = mh.incremental(lambda x: np.maximum(0, x.reshape(2, 5).sum(axis=1) - 2))
    problem = mh.BinaryProblem(10, profit, violation=excess, maximize=True)
    search, moves, mixture = moves_of(problem, [0] * 10)
    annealer = Annealer(search)
    for _ in range(100):
        annealer.step(moves, Temperature(0, 0))
    cheap, dear = mixture.penalty.prices
    assert dear == pytest.approx(100, rel=0.2)
    assert cheap == pytest.approx(1, rel=0.2)


def test_a_hot_annealing_among_many_constraints_finds_feasible_solutions():
    """Of 2,000 pairs, one of each may be chosen. Half of them are, at random."""
    clashes = mh.incremental(lambda x: x[::2] & x[1::2])
    problem = mh.BinaryProblem(4000, mh.incremental(np.sum), violation=clashes, maximize=True)
    options = {"temperatures": (0.3, 0.3), "initial": [0] * 4000, "evaluations": 100_000}
    assert mh.solve(problem, "sa", seed=1, **options).cost > 1800


def test_a_screened_search_keeps_to_the_bits_that_have_not_settled():
    weights, changed = np.where(np.arange(200) < 10, 1, 1000), np.zeros(200, int)

    def flip(x, i):
        changed[i] += 1
        return weights[i] * (1 - 2 * x[i])

    problem = mh.BinaryProblem(200, lambda x: weights @ x, deltas={"flip": flip})
    screened = mh.component("neighbourhood", "screened", moves=["flip"])
    mh.solve(problem, "sa", neighbourhood=screened, temperatures=(1, 1), evaluations=60_000, seed=1)
    assert changed[:10].min() > 5 * changed[10:].max()
    assert changed.min() > 100


def test_moves_are_drawn_from_a_broken_constraint():
    problem = mh.BinaryProblem(300, linear, violation=mh.incremental(lambda x: 1 - x[7]))
    _, moves, _ = moves_of(problem, [0] * 300)
    moves.solution.commit()
    mended = 0
    for _ in range(400):
        moves.step()
        mended += moves.solution.values[7]
        moves.solution.rollback()
    assert mended > 20  # By chance it would be about one.


@pytest.mark.parametrize("shape", [(4, 6), (3, 4, 2)])
def test_blocks_change_places_within_the_bounds(shape):
    weights, high = WEIGHTS[:24].reshape(shape), np.full(shape, 23)
    high.flat[0] = 0
    problem = mh.IntegerProblem(shape, lambda x: (x * weights).sum(), low=0, high=high)
    start = np.arange(24).reshape(shape)
    _, moves, _ = moves_of(problem, start)
    solution, axes = moves.solution, set()
    for _ in range(500):
        delta = moves.step() or 0
        assert delta == pytest.approx(((solution.values - start) * weights).sum())
        assert solution.values.flat[0] == 0
        changed = np.argwhere(solution.values != start)
        if len(changed) > 2:
            origins = np.transpose(np.unravel_index(solution.values[tuple(changed.T)], shape))
            (axis,) = np.flatnonzero((origins != changed).any(axis=0))
            assert len(set(changed[:, axis])) == 2
            axes.add(axis)
        solution.rollback()
    assert axes == set(range(len(shape)))


@pytest.mark.parametrize("k", [3, 150, 297])
def test_exactly_k_of_n(k):
    problem = mh.BinaryProblem(300, linear, violation=mh.incremental(lambda x: abs(x.sum() - k)))
    assert mh.solve(problem, evaluations=200_000, seed=1).cost == pytest.approx(
        np.sort(WEIGHTS)[:k].sum()
    )


@pytest.mark.parametrize("reach", [10**3, 10**6])
def test_a_smooth_cost_over_wide_ranges_is_followed_to_its_least(reach):
    goal = np.rint(reach / 10 * WEIGHTS[:40])
    problem = mh.IntegerProblem(
        40, mh.incremental(lambda x: ((x - goal) ** 2).sum()), -reach, reach
    )
    assert mh.solve(problem, evaluations=100_000, seed=1).cost == 0


def test_a_maximum_is_searched_across_its_plateaus():
    goal = np.random.default_rng(1).integers(0, 10, 100)
    problem = mh.IntegerProblem(100, mh.incremental(lambda x: abs(x - goal).max()), 0, 9)
    assert mh.solve(problem, evaluations=30_000, target=0, seed=1).cost == 0


@pytest.mark.parametrize(
    ("method", "seed"), list(itertools.product(["auto", "sa", "tabu", "ils"], [3, 4]))
)
def test_a_search_does_not_give_up_because_most_positions_are_pinned(method, seed):
    high = np.zeros(5000, int)
    high[:10] = 50
    problem = mh.IntegerProblem(5000, lambda x: abs(x[:10] - 17).sum(), low=0, high=high)
    assert mh.solve(problem, method, evaluations=50_000, target=0, seed=seed).cost == 0


@pytest.mark.parametrize("method", ["descent", "auto", "sa", "tabu", "lns", "gns"])
def test_a_limit_on_evaluations_ends_a_run_that_has_no_move(method):
    problem = mh.IntegerProblem(5, lambda values: values.sum(), low=2, high=2)
    assert mh.solve(problem, method, evaluations=50, time_limit=30).stopped != "time"
