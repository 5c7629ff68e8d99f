"""Statistics, tables and plots, on runs that are made up."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, rankdata

import metaheur as mh
from metaheur.experiments import Comparison, Run
from metaheur.experiments.tables import table

FIXED = {"key": "", "instance_digest": "", "parameters": {}, "limits": {}, "package_version": ""}


def runs(method, costs, instance="i", **more):
    def outcome(seed, cost):
        return {"error": "<failed>"} if cost is None else {"history": [[seed, 0, cost]]}

    common = {"instance": instance, "method": method, **FIXED, **more}
    return [
        Run(seed=seed, cost=cost, seconds=seed + 1.0, **common, **outcome(seed, cost))
        for seed, cost in enumerate(costs, 1)
    ]


def p_value(differences, unit=1):
    first = [1000 + unit * each for each in differences]
    return Comparison(runs("a", first) + runs("b", [1000] * len(first))).tests[0].p_value


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=14), st.sampled_from([1, 0.1]))
def test_the_p_value_is_that_of_all_ways_to_sign_the_ranks(differences, unit):
    unequal = np.array([each for each in differences if each])
    ranks = rankdata(np.abs(unequal))
    sums = np.array(list(itertools.product((-1, 1), repeat=len(ranks)))) @ ranks
    exact = np.mean(np.abs(sums) >= abs(np.sign(unequal) @ ranks))
    assert p_value(differences, unit) == pytest.approx(exact)


@pytest.mark.parametrize(("wins", "pairs"), [(130, 300), (570, 1200)])
def test_many_equal_differences_make_it_a_sign_test(wins, pairs):
    expected = binomtest(wins, pairs).pvalue
    assert p_value([-1] * wins + [1] * (pairs - wins)) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("style", ["text", "markdown", "latex", "html"])
def test_a_table_keeps_different_means_apart(style):
    text = table(["mean"], [[100.01], [100.04], [0.1 + 0.2], [0.3]], style)
    assert re.findall(r"\d[\d.]*", text) == ["100.01", "100.04", "0.3", "0.3"]


@given(st.floats(-1e7, 1e7), st.lists(st.integers(0, 10**6), min_size=2, max_size=8, unique=True))
def test_no_two_numbers_are_rounded_to_one(base, steps):
    lines = table(["x"], [[base + 1e-4 * step] for step in steps]).split()[1:]
    assert len(set(map(float, lines))) == len(steps)


def test_where_more_is_better():
    high, low = runs("high", [200, 198, 196], maximize=True), runs("low", [190] * 3, maximize=True)
    comparison = Comparison(high + low, {"i": 200}, target_gap=1)
    row, (test,) = comparison.summary[0], comparison.tests
    assert (row.best, row.gap, row.hits, row.time_to_target) == (200, 1, 2, 1.5)
    assert (test.wins, test.losses) == (3, 0)
    (axes,) = comparison.plot_convergence().axes
    assert axes.get_ylabel() == "% below the optimum"
    assert [line.get_ydata()[-1] for line in axes.get_lines()] == [1, 5]
    (axes,) = comparison.plot_time_to_target().axes
    assert [round(line.get_ydata()[-1]) for line in axes.get_lines()] == [67, 0]


@pytest.mark.filterwarnings("error::metaheur.MetaheurWarning")
@pytest.mark.parametrize(("maximize", "worse", "word"), [(False, 13, "below"), (True, 11, "above")])
def test_a_cost_beyond_the_given_optimum(maximize, worse, word):
    Comparison(runs("a", [worse, 12 - 1e-12, 12 + 1e-12], maximize=maximize), {"i": 12})
    with pytest.warns(mh.MetaheurWarning, match=f"{word} the given optimum, 12"):
        Comparison(runs("a", [12, 24 - worse], maximize=maximize), {"i": 12})


def test_plots_have_no_empty_panel_and_no_gap_from_zero():
    made = runs("a", [0, 4], "zero") + runs("a", [None], "broken") + runs("a", [7, 9], "far")
    comparison = Comparison(made, {"zero": 0, "far": 5})
    figure = comparison.plot_convergence()
    assert "failed on broken" in figure.get_suptitle()
    assert [axes.get_ylabel() for axes in figure.axes] == ["mean cost", "% above the optimum"]
    assert [axes.get_lines()[0].get_ydata()[-1] for axes in figure.axes] == [2, 60]
    _, far = comparison.plot_time_to_target().axes
    assert "no run reached the target" in far.get_title()
    assert (far.get_ylabel(), far.get_lines()[0].get_ydata()[-1]) == (
        "% of runs at the best found",
        50,
    )


def test_a_report_can_be_saved_when_every_run_failed(tmp_path):
    Comparison(runs("a", [None])).save(tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == 2


def test_frames_and_a_notebook():
    comparison = Comparison(
        runs("<a>", [100, 110], evaluations=7) + runs("b", [120, None]), {"i": 100}
    )
    frame = comparison.to_frame()
    assert frame.loc[1, ["method", "cost", "gap", "evaluations"]].tolist() == ["<a>", 110, 10, 7]
    assert frame["error"].notna().tolist() == [False, False, False, True]
    assert comparison.to_frame("summary")["mean"].tolist() == [105, 120]
    assert comparison.to_frame("tests")["wins"].tolist() == [1]
    with pytest.raises(mh.InputError, match="summary"):
        comparison.to_frame("sumary")
    shown = comparison._repr_html_()
    assert (shown.count("<table>"), "<a>" in shown) == (2, False)
    assert "seed 2: &lt;failed&gt;" in shown
