import csv
import datetime
import json
import math
import warnings

import numpy as np
import pandas as pd
import pytest

import metaheur as mh
from metaheur.tsp import ScheduledTSP

LINE = {"Depot": (0, 0), "Mill": (10, 0), "Old Bakery": (20, 0), "Inn": (30, 0)}
TIMES = [[abs(a - b) for b in range(0, 40, 10)] for a in range(0, 40, 10)]
TABLE = """name,x,y,earliest,latest,service,after
Depot,0,0,09:00,12:00,,
Mill,10,0,10:00,,5,
Old Bakery,20,0,,,,Mill; Inn
Inn,30,0,,09:30,00:10,
"""
ROUTE = ["Depot", "Inn", "Mill", "Old Bakery"]
SCHEDULE = [(540, 540, 540), (570, 570, 580), (600, 600, 605), (615, 615, 615)]


@pytest.fixture
def write(tmp_path):
    def write(text, name="stops.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_a_schedule_waits_serves_and_leaves_when_the_start_opens():
    windows = [(100, 200), (150, None), (145, 150), (None, 131)]
    result = mh.solve(mh.TSP.from_matrix(TIMES, windows=windows, service=2))
    assert (result.cost, result.solution) == (60, [0, 3, 2, 1])
    assert result.schedule == [(100, 100, 100), (130, 130, 132), (142, 145, 147), (157, 157, 159)]
    assert result.schedule.finish == 169


@pytest.mark.parametrize(
    "windows",
    [
        [(540, 720), (600, None), None, (None, 570)],
        np.array([(540, 720), (600, np.inf), (np.nan, np.nan), (-np.inf, 570)]),
        {"Depot": ("09:00", "12:00"), "Mill": (datetime.time(10), ""), 3: (None, "9:30 am")},
        pd.DataFrame([(None, 570), (540, 720), (600, None)], index=["Inn", "Depot", "Mill"]),
    ],
)
def test_the_forms_of_windows(windows):
    options = {"service": {"Mill": 5, "Inn": 10}, "before": iter([("Mill", 2), (3, 2)])}
    result = mh.solve(mh.TSP.from_coords(LINE, windows=windows, speed=60, **options))
    assert (result.labels, result.schedule) == (ROUTE, SCHEDULE)


def test_a_deadline_that_is_met_exactly_survives_rounding():
    times = [[0, 0.1, 9], [9, 0, 0.2], [1, 9, 0]]
    assert 0.1 + 0.2 > 0.3
    assert mh.solve(mh.TSP.from_matrix(times, windows={2: (0, 0.3)})).solution == [0, 1, 2]
    with pytest.raises(mh.InputError, match="2 cannot be reached in time"):
        mh.TSP.from_matrix(times, windows={2: (0, 0.2999999)})


def test_service_and_speed_alone_leave_a_plain_problem_with_a_schedule():
    problem = mh.TSP.from_coords(LINE, service=5, speed=30, before=[], start=0, end=3)
    assert type(problem) is mh.TSP
    assert mh.solve(problem, "eax").schedule[1:3] == [(20, 20, 25), (45, 45, 50)]
    assert mh.solve(mh.TSP.from_coords(LINE)).schedule is None


def test_each_constraint_is_part_of_the_identity():
    base = {"windows": {1: (0, 50)}}
    changes = [{}, {"windows": {1: (0, 51)}}, {"service": 1}, {"speed": 50}, {"before": [(1, 2)]}]
    identities = {repr(mh.TSP.from_matrix(TIMES, **base | each).identity()) for each in changes}
    assert len(identities) == len(changes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"before": [(1, 2), (2, 3), (3, 1)]}, "cycle: Old Bakery before Inn before Mill"),
        ({"before": [(1, 1)]}, "cycle: Mill before Mill"),
        ({"before": [(1, 0)]}, "Mill cannot come before Depot, as the route starts at Depot"),
        ({"before": [(1, 2)], "end": 1}, "as the route ends at Mill"),
        ({"before": [(1, 2)], "backhauls": [1]}, "Mill is a backhaul and Old Bakery is not"),
        ({"before": (1, 2)}, "must list pairs"),
        ({"before": [("Mil", 2)]}, "did you mean 'Mill'"),
        ({"windows": {1: (50, 40)}}, "window of Mill closes at 40, before it opens at 50"),
        ({"windows": {3: (0, 29)}}, "Inn cannot be reached in time.* 29, .* arrival is 30"),
        ({"windows": {0: (0, 59)}}, "Inn cannot be served in time.* by 59.* before 60"),
        ({"windows": {1: (0, 20), 2: (30, 99)}, "before": [(2, 1)]}, "Old Bakery, which must"),
        ({"windows": [None] * 3}, "3 entries for 4 stops"),
        ({"windows": [1, 2, 3, 4]}, "window of Depot must be a pair"),
        ({"windows": {1: ("soon", 5)}}, "a time such as 09:30, not 'soon'"),
        ({"windows": {1: (math.inf, None)}}, "never open"),
        ({"service": -1}, "service must be a finite time of 0 or more"),
        ({"speed": 0}, "speed must be at least"),
    ],
)
def test_bad_constraints_are_named_before_any_search(options, message):
    with pytest.raises(mh.InputError, match=message):
        mh.TSP.from_coords(LINE, **options)


def test_a_stop_that_only_a_way_round_reaches_in_time_is_not_refused():
    times = [[0, 1, math.inf], [50, 0, 1], [1, 1, 0]]
    assert mh.solve(mh.TSP.from_matrix(times, windows=[(0, 3), None, (0, 2)])).cost == 3
    with pytest.raises(mh.InputError, match="travel time from 0 to 1 is negative"):
        mh.TSP.from_matrix([[0, -1], [1, 0]], windows=[(0, 3), None])


def test_what_is_assumed_is_said():
    with pytest.warns(mh.MetaheurWarning, match="taken as one minute.*--speed"):
        mh.TSP.from_coords(LINE, windows={1: ("09:00", "10:00")})
    with pytest.warns(mh.MetaheurWarning, match="service time of the start, Depot, is not used"):
        mh.TSP.from_coords(LINE, windows={}, service=[5, 5, 5, 5])


def test_the_columns_of_a_file_and_of_a_frame(write):
    path = write(TABLE)
    for problem in (
        mh.load(path, constraints=True, speed=60),
        mh.TSP.from_coords(pd.read_csv(path), constraints=True, speed=60),
    ):
        result = mh.solve(problem)
        assert (result.labels, result.schedule) == (ROUTE, SCHEDULE)


def test_without_the_flag_the_columns_are_ignored_with_a_warning(write):
    with pytest.warns(mh.MetaheurWarning, match="earliest, latest, service, after.*--constraints"):
        assert type(mh.load(write(TABLE))) is mh.TSP
    with warnings.catch_warnings(action="error"):
        assert type(mh.load(write(TABLE), constraints=False)) is mh.TSP


def test_a_matrix_takes_its_constraints_from_a_second_table(cli, write):
    matrix = write(pd.DataFrame(TIMES, list(LINE), list(LINE)).to_csv())
    rules = 'stop,latest,after\nInn,30,\nOld Bakery,,"Inn, Mill"\nMill,,Inn\n'
    status, out, _ = cli("solve", matrix, "--constraints", write(rules, "rules.csv"), "--json")
    assert (status, json.loads(out)["labels"]) == (0, ROUTE)
    status, _, err = cli("solve", matrix, "--constraints")
    assert status == 2
    assert "--constraints FILE" in err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Mill; Inn", "Mil", "line 4 (Old Bakery): unknown stop 'Mil'; did you mean 'Mill'"),
        ("10:00,,5", "10:00,09:00,5", "line 3 (Mill): the window of Mill closes at 09:00, before"),
        ("10:00,,5", "ten,,5", "line 3 (Mill): earliest must be a number or a time"),
        ("10:00,,5,", "10:00,,5,Old Bakery", "the precedences form a cycle"),
        ("09:30", "09:20", "Inn cannot be reached in time: its window closes at 09:20"),
    ],
)
def test_a_bad_table_exits_with_2(cli, write, old, new, message):
    status, out, err = cli("solve", write(TABLE.replace(old, new)), "--constraints", "--speed", 60)
    assert (status, out) == (2, "")
    assert message in err


def test_results_hold_the_schedule(cli, write, tmp_path):
    problem = (write(TABLE), "--constraints", "--speed", 60)
    for name in ("route.csv", "route.json", "route.tour"):
        assert cli("solve", *problem, "--output", tmp_path / name)[0] == 0
        assert float(cli("evaluate", problem[0], tmp_path / name, *problem[1:])[1]) == 80
    record = json.loads((tmp_path / "route.json").read_text())
    table = list(csv.DictReader((tmp_path / "route.csv").read_text().splitlines()))
    for rows in (record["schedule"], table):
        keys = ("arrival", "start", "departure")
        assert [tuple(float(row[key]) for key in keys) for row in rows] == SCHEDULE
        assert [float(row["wait"]) for row in rows] == [0] * 4
    assert (record["finish"], table[2]["departure_clock"]) == (635, "10:05")


def test_the_plot_has_a_timeline(write, tmp_path):
    problem = mh.load(write(TABLE.replace("10:00", "10:20")), constraints=True, speed=60)
    timeline = mh.solve(problem).plot(tmp_path / "route.svg").axes[-1]
    assert [label.get_text() for label in timeline.get_yticklabels()] == [*ROUTE, "Depot"]
    waits = next(each for each in timeline.collections if each.get_label() == "wait")
    assert waits.get_segments()[2].tolist() == [[600, 2], [620, 2]]


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ("Depot,Old Bakery,Mill,Inn", "Inn must come before Old Bakery"),
        ("Depot,Mill,Inn,Old Bakery", "Inn is late by 55 min: reached at 10:25, closes at 09:30"),
    ],
)
def test_evaluate_names_the_first_broken_constraint(cli, write, route, message):
    tour = write("\n".join(["label", *route.split(",")]), "tour.csv")
    status, _, err = cli("evaluate", write(TABLE), tour, "--constraints", "--speed", 60)
    assert status == 1
    assert message in err


@pytest.mark.parametrize(("others", "verdict"), [(0, "exists"), (15, "was found")])
def test_without_a_feasible_route_the_late_stops_are_listed(cli, write, tmp_path, others, verdict):
    rows = ["name,x,y,latest", "Depot,0,0,", "East,10,0,10", "West,-10,0,12"]
    path = write("\n".join(rows + [f"Stop {i},0,{i + 1}," for i in range(others)]))
    output = tmp_path / "route.csv"
    status, out, err = cli("solve", path, "--constraints", "--iterations", 20, "--output", output)
    assert (status, out, output.exists()) == (1, "", False)
    assert f"no feasible route {verdict}" in err
    assert "West is late by 18: reached at 30, closes at 12" in err


SOP = """NAME: four
TYPE: SOP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
4
0 1 5 1000000
-1 0 -1 7
-1 2 0 1
-1 -1 -1 0
EOF
"""
TSPTW = "3\n0 1 5\n5 0 1\n1 5 0\n0 100 # the depot\n0 50\n0 5\n"


def test_an_sop_file(write):
    for text in (SOP, SOP.replace("SECTION\n4\n", "SECTION\n")):
        result = mh.solve(mh.load(write(text, "four.sop")))
        assert (result.cost, result.labels) == (14, [1, 3, 2, 4])
        assert isinstance(result.problem, ScheduledTSP)


def test_a_tsptw_file(write):
    assert mh.solve(mh.load(write(TSPTW), problem="tsptw")).cost == 3
    assert mh.solve(mh.load(write(TSPTW.replace("0 50", "9 50")), problem="tsptw")).cost == 15


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (SOP.replace("-1 2 0 1\n", ""), "tsp", "needs 16 weights, but there are 13"),
        (SOP.replace("-1 2", "-1 two"), "tsp", "line 10: expected numbers"),
        (SOP.replace("-1 2", "-1 -1"), "tsp", "cycle"),
        (SOP.replace("FULL_MATRIX", "UPPER_ROW"), "tsp", "needs FULL_MATRIX"),
        (SOP.replace("DIMENSION: 4\n", ""), "tsp", "DIMENSION must be a whole number"),
        (TSPTW[:-4], "tsptw", "3 cities need 9 travel times and 6 ends of windows"),
        ("# nothing\n", "tsptw", "no numbers"),
    ],
)
def test_a_bad_benchmark_file(write, text, kind, message):
    with pytest.raises(mh.InputError, match=message):
        mh.load(write(text), problem=kind)
