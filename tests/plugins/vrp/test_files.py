"""Benchmark files, tables of stops and vehicles, and saved plans."""

import csv
import json

import pytest

import metaheur as mh

STOPS = """name,lat,lon,demand_kg,demand_m3,earliest,latest,service (h),prize,skills
Mill,47.025,3.211,40,1,08:30,11:30,0.5,,
Depot,47.045,3.289,,,08:00,17:00,,,
Dairy,47.017,3.074,40,3,08:00,11:00,0.5,,fridge
Quay,47.2,3.063,40,1,09:30,10:30,0.25,,
School,47.128,3.138,40,1,10:30,12:30,0.5,,
Far,48.1,3.148,10,1,,,0.25,5,
"""
FLEET = """name,count,capacity_m3,capacity_kg,skills,shift_start,shift_end,fixed_cost,end
van,2,2,100,,08:00,16:00,10,
cooler,1,4,50,fridge,09:00,,20,open
"""
INSTANCE = """NAME : own
TYPE : {kind}
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
{more}NODE_COORD_SECTION
1 0 0
2 1 1
3 0 5
4 0 -5
DEMAND_SECTION
4 10
1 0
2 5
3 5
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """OWN

VEHICLE
NUMBER     CAPACITY
  2          10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE TIME

  0  0  0  0  0  99  0
  1  0  2.5  1  0  3  9
  2  0  4  1  0  5  9
"""
LI_AND_LIM = "1 10 1\n0 0 0 0 0 99 0 0 0\n1 0 1 -5 0 99 0 2 0\n2 0 3 5 0 99 0 0 1\n"


@pytest.fixture
def file(tmp_path):
    def write(text, name="own.vrp"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def instance(kind="CVRP", more=""):
    return INSTANCE.format(kind=kind, more=more)


def solved(path, **options):
    return mh.solve(mh.load(path, **options), iterations=5, seed=1)


@pytest.mark.parametrize(
    ("family", "scale"),
    {
        "cvrp": 1,
        "windows": 1,
        "prizes": 1,
        "depots": 1,
        "mixed": 100,
        "backhauls": 1,
        "skills": 1,
    }.items(),
)
def test_published_plans_have_their_published_costs(data, family, scale):
    folder = data / "vrp" / family
    best = {
        row["name"]: row["optimum"]
        for row in csv.DictReader((folder / "optima.csv").read_text().splitlines())
    }
    (path,) = folder.glob("*.sol")
    problem = mh.load(path.with_suffix(".vrp"))
    plan = mh.load_solution(path, problem)
    assert problem.evaluate(plan) == pytest.approx(float(best[path.stem]) * scale, abs=0.02 * scale)
    assert problem.solution(plan).cost == pytest.approx(problem.evaluate(plan))


@pytest.mark.parametrize(
    ("kind", "options", "cost", "said"),
    [
        ("CVRP", {}, 20, "whole numbers"),
        ("VRPTW", {}, 20.5, "one decimal"),
        ("HFVRP", {}, 15 + 2**0.5 + 17**0.5, "not rounded"),
        ("CVRP", {"rounding": "tenths"}, 20.5, "one decimal"),
        ("OVRP", {}, 10, "whole numbers"),
        ("CVRP", {"capacity": "20", "vehicles": 1}, 20, "whole numbers"),
    ],
)
def test_the_rounding_is_said_and_can_be_chosen(file, kind, options, cost, said):
    result = solved(file(instance(kind)), **options)
    assert result.cost == pytest.approx(cost)
    assert said in str(result.problem.reading)


def test_the_text_formats(file):
    assert solved(file(SOLOMON, "own.txt")).solution == [(0, [1]), (0, [2])]
    assert solved(file(SOLOMON, "own.txt")).cost == 13
    assert solved(file(LI_AND_LIM, "own.txt")).solution == [(0, [2, 1])]


def test_orienteering_collects_the_most_within_its_limit(file):
    text = (
        instance("OP").replace("CAPACITY : 10", "COST_LIMIT : 12").replace("DEMAND", "NODE_SCORE")
    )
    result = solved(file(text.replace("3 5\n", "3 6\n")))
    assert (result.cost, sorted(result.solution[0][1])) == (6, [1, 3])


def test_an_entry_that_is_not_used_is_named(file):
    with pytest.warns(mh.MetaheurWarning, match="VEHICLES_MAX_RELOADS"):
        mh.load(file(instance(more="VEHICLES_MAX_RELOADS : 2\n")))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("CVRP", "VRPSPD", "VRPSPD cannot be solved"),
        ("DIMENSION : 4", "DIMENSION : 5", "DIMENSION is 5"),
        ("2 5\n", "3 5\n", "none numbered 2"),
        ("2 1 1", "2 x 1", "malformed"),
        ("4 10\n", "", "3 rows for 4"),
    ],
)
def test_a_damaged_instance_is_refused(file, old, new, words):
    with pytest.raises(mh.InputError, match=words):
        mh.load(file(instance().replace(old, new)))


@pytest.fixture
def day(file):
    return file(STOPS, "stops.csv"), "--fleet", file(FLEET, "fleet.csv"), "--speed", "40"


def test_tables_of_stops_and_vehicles(day):
    result = solved(day[0], fleet=day[2], speed=40)
    assert sorted(map(sorted, result.labels)) == [["Dairy"], ["Mill"], ["Quay", "School"]]
    cooler = result.problem.routes(result.solution)[-1]
    assert (cooler.name, cooler.path, cooler.loads.tolist()) == (
        "cooler",
        [1, 2],
        [[40, 3], [0, 0]],
    )
    assert cooler.schedule[0].departure == 9 * 60
    assert cooler.schedule.finish == pytest.approx(9 * 60 + cooler.distance * 1.5 + 30)


@pytest.mark.parametrize("suffix", [".sol", ".csv", ".json", ".geojson", ".gpx"])
@pytest.mark.parametrize("named", [True, False])
def test_a_saved_plan_is_read_back(day, file, tmp_path, suffix, named):
    if not named:
        file("\n".join(line.partition(",")[2] for line in FLEET.splitlines()), "fleet.csv")
    result = solved(day[0], fleet=day[2], speed=40)
    result.save(tmp_path / f"plan{suffix}")
    plan = mh.load_solution(tmp_path / f"plan{suffix}", result.problem)
    assert [tuple(route) for route in plan] == result.solution


def test_the_command_prints_saves_and_checks_a_plan(cli, day, file, tmp_path):
    outputs = "--output", tmp_path / "plan.csv", "--plot", tmp_path / "plan.png"
    status, out, _ = cli("solve", *day, "--iterations", 5, *outputs)
    assert status == 0
    assert "load 40/3, 09:00 to 09:54: Depot, Dairy" in out
    assert "left out Far" in out
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert (rows[-1]["label"], rows[-1]["arrival_clock"], rows[-2]["load_1"]) == (
        "Dairy",
        "09:24:53",
        "40",
    )
    status, _, err = cli("evaluate", day[0], file("Route #1: 4 2 0\n", "bad.sol"), *day[1:])
    assert status == 1
    assert all(
        words in err for words in ("serves Quay", "fridge", "carries 120/5", "late at Dairy")
    )


def test_vehicles_with_no_limit_share_the_work(cli, file):
    path = file("x,y\n0,0\n0,5\n5,0\n-5,0\n", "stops.csv")
    _, out, err = cli("solve", path, "--vehicles", 3, "--iterations", 5, "--json")
    assert json.loads(out)["solution"] == [[0, [1]], [0, [2]], [0, [3]]]
    assert "share the work" in err
    assert len(solved(path, vehicles=3, minimize="total").solution) == 1


def test_a_table_in_python_takes_the_same_options():
    pandas = pytest.importorskip("pandas")
    stops = pandas.DataFrame({"x": [0, 0, 5], "y": [0, 5, 0], "demand": [0, 3, 3]})
    assert solved(stops, capacity=4).cost == 20


def test_one_vehicle_keeps_second_windows(file):
    path = file(
        "name,x,y,earliest,latest,earliest_2,latest_2\nD,0,0,,,,\nA,0,50,0,10,300,400\n", "s.csv"
    )
    result = solved(path, constraints=True)
    assert (result.cost, result.schedule[0][1].start) == (100, 300)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"capacity": 100}, "2 parts"),
        ({"vehicles": 0}, "vehicles"),
        ({"vehicles": 2, "rounding": "exact"}, "benchmark files"),
        ({"vehicles": 2, "fleet": "fleet.csv"}, "or --fleet"),
    ],
)
def test_flags_that_do_not_fit_are_refused(day, options, words):
    with pytest.raises(mh.InputError, match=words):
        mh.load(day[0], **options)


def test_a_fleets_columns_are_accounted_for(file):
    stops = file("x,y,Pallets\n0,0,\n0,5,3\n5,0,3\n", "stops.csv")
    fleet = file("Van,Max pallets,Tolls\nBig,4,1\nSmall,3,0\n", "fleet.csv")
    with pytest.warns(mh.MetaheurWarning, match="fleet.csv: Tolls is not used"):
        result = solved(stops, fleet=fleet)
    assert result.cost == 20
    assert "2 kinds of vehicle (capacity from Max pallets)" in str(result.problem.reading)


def test_too_many_routes_are_named_beside_the_other_faults(cli, file):
    plan = file("Route #1: 1\nRoute #2: 2 3\n", "plan.sol")
    status, _, err = cli("evaluate", file(instance()), plan, "--vehicles", 1)
    assert status == 1
    assert "2 routes, and a count of 1; route 2 carries 15" in err


def test_a_gpx_file_has_arrivals_and_loads(day, tmp_path):
    solved(day[0], fleet=day[2], speed=40).save(tmp_path / "plan.gpx")
    assert "Dairy</name><desc>arrival 09:24:53, load 0/0<" in (tmp_path / "plan.gpx").read_text()


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Max hours", 6, "max_duration", 360),
        ("Max minutes", 90, "max_duration", 90),
        ("Range (miles)", 10, "max_distance", 16.09344),
        ("Max km", 10, "max_distance", 10),
        ("Cost per mile", 1.609344, "unit_cost", 1),
    ],
)
def test_a_fleets_units_are_converted(file, heading, cell, field, value):
    stops, fleet = (
        file("lat,lon\n47,3\n47,4\n", "s.csv"),
        file(f"name,{heading}\na,{cell}", "f.csv"),
    )
    problem = mh.load(stops, fleet=fleet, speed=30)
    owner = problem.times.shifts if field == "max_duration" else problem.vehicles
    assert getattr(owner[0], field) == pytest.approx(value)


@pytest.mark.parametrize(
    ("stops", "fleet", "words"),
    [
        ("note D,0,0, A,1,1, A,1,1,", "name,count a,1", r"line 4 \(A\) repeats line 3"),
        ("type D,0,0,depot A,1,1,pickup", "name,count a,1", "demand of A is taken from the depot"),
        ("lunch D,0,0, A,1,1,12:00-13:00", "name,count a,1", "lunch is not used"),
        ("note D,0,0, A,1,1,", "name,break a,12:00-12:30", "break is not used"),
        ("note D,0,0, A,1,1,", "name,count a,1 b,0 Total,1", "f.csv, line 4 is taken as sums"),
        ("demand_kg D,0,0, A,1,1,5", "name,capacity_t a,9", "have other units"),
    ],
)
def test_what_a_table_may_have_meant_otherwise_is_named(file, stops, fleet, words):
    stops, fleet = (text.replace(" ", "\n") for text in (f"name,x,y,{stops}", fleet))
    with pytest.warns(mh.MetaheurWarning, match=words):
        assert mh.load(file(stops, "s.csv"), fleet=file(fleet, "f.csv")).times is None


@pytest.mark.parametrize(
    ("rows", "options", "stops"),
    [
        ("note H,0,0, A,1,1, H,0,0,", {}, [1]),
        ("note H,0,0, A,1,1, H,0,0,", {"closed": False}, [1]),
        ("note H,0,0, A,1,1, H,2,2,", {}, [1, 2]),
        ("type N,0,0,depot A,1,1, S,2,2,depot", {"start": "N"}, [1]),
        ("note A,0,0, H,1,1, B,2,2,", {"fleet": {"start": ["H"]}, "vehicles": None}, [0, 2]),
    ],
)
def test_which_rows_are_stops(file, rows, options, stops):
    path = file("name,x,y," + rows.replace(" ", "\n"), "s.csv")
    assert mh.load(path, **{"vehicles": 1} | options).customers == stops


def test_a_fault_in_a_fleet_is_placed_in_its_own_file(file):
    with pytest.raises(mh.InputError, match=r"f.csv, line 3: count is"):
        mh.load(file("x,y\n0,0\n", "s.csv"), fleet=file("name,count\na,1\nb,two\n", "f.csv"))


def test_skills_match_in_any_case(file):
    stops = file("x,y,skills\n0,0,\n0,5,Fridge\n", "s.csv")
    assert solved(stops, fleet=file("name,skills\na,FRIDGE\n", "f.csv")).cost == 10
