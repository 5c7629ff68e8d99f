"""What each layout takes, warns of and refuses, from a file and from a DataFrame alike."""

import io
import json
import math
import re
import subprocess
import sys

import pandas as pd
import pytest

import metaheur as mh

pytestmark = pytest.mark.filterwarnings("error::metaheur.MetaheurWarning")

INF = math.inf
NAMES = ["Oak", "Elm", "Ash", "Yew"]
PLACES = [[51.5, -0.25], [48.75, 2.25], [-33.5, 151.25], [40.25, -3.75]]
COSTS = [[0, 5, 9, 70], [5, 0, 4, 8], [9, 4, 0, 3], [70, 8, 3, 0]]
SQUARE = ",Oak,Elm,Ash,Yew\nOak,0,5,9,70\nElm,5,0,4,8\nAsh,9,4,0,3\nYew,70,8,3,0\n"
ARCS = "Oak,Elm,5\nOak,Ash,9\nOak,Yew,70\nElm,Ash,4\nElm,Yew,8\nAsh,Yew,3\n"


@pytest.fixture(params=["file", "frame"])
def read(request, load):
    if request.param == "file":
        return load
    return lambda text, **options: mh.load(pd.read_csv(io.StringIO(text)), **options)


def places(header, cells="{lat},{lon}"):
    rows = (
        f"{name}," + cells.format(lat=lat, lon=lon, code=7000 + 37 * i * i)
        for i, (name, (lat, lon)) in enumerate(zip(NAMES, PLACES, strict=True))
    )
    return "\n".join([f"name,{header}", *rows])


@pytest.mark.parametrize(
    "names",
    [
        *("Breitengrad,Längengrad", "Breite,Laenge", "geogr. Breite,geogr. Länge"),
        *("latitud,longitud", "latitudine,longitudine", "breedtegraad,lengtegraad"),
        *("szerokość geograficzna,długość geograficzna", "Breddegrad,Længdegrad"),
        *(
            "Широта,Долгота",
            "Γεωγραφικό πλάτος,Γεωγραφικό μήκος",
            "zeměpisná šířka,zeměpisná délka",
        ),
        *(
            "latitude_deg,longitude_deg",
            "pickup_lat,pickup_lng",
            "decimalLatitude,decimalLongitude",
        ),
        *("INTPTLAT,INTPTLONG", "Lat [°N],Long [°E]", "lat_N,lon_E", "platform lat,platform lon"),
    ],
)
def test_latitude_and_longitude_are_known_by_name(read, names):
    latitude, longitude = names.split(",")
    problem = read(places(f"{longitude},postcode,{latitude}", "{lon},{code},{lat}"))
    assert (problem.coords.tolist(), problem.labels) == (PLACES, NAMES)
    assert problem.reading == ("places", 4, (latitude, longitude), "great-circle", "km")


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("lat,lon\n47°15\u2032S,8°30\u2032W", (-47.25, -8.5)),
        ("lat,lon\nN 47° 15.6',E 8° 30.6'", (47.26, 8.51)),
        ('lat,lon\n"47°15\'36""N",-0°30\'', (47.26, -0.5)),
        ("lat,lon\n47 15 36 N,8:30:36W", (47.26, -8.51)),
        ("a,b\n8.5E,47.25S", (-47.25, 8.5)),
        ("where\n47°15'N 8°30'W", (47.25, -8.5)),
        ('lon_lat,kg\n"8.5, 47.25",3', (47.25, 8.5)),
        ("latitudeE7,longitudeE7\n472500000,85000000", (47.25, 8.5)),
        (f"lat_rad,lon_rad\n{math.pi / 4},{-math.pi / 2}", (45, -90)),
        ("Latitude (°N),Longitude (°W)\n47.25,8.5", (47.25, -8.5)),
    ],
)
def test_ways_to_write_a_place(read, text, place):
    problem = read(text)
    assert problem.metric.name == "great-circle"
    assert problem.coords[0] == pytest.approx(place)


@pytest.mark.parametrize(
    ("text", "columns", "warning"),
    [
        (places("x,y", "{lon},{lat}"), None, "x is taken as the longitude"),
        (places("y,x,z", "{lat},{lon},{code}"), None, "x is taken as the longitude"),
        (places("x,y", "{lon},{lat}"), "x,y", None),
        (places("p,q"), None, "--columns"),
        (places("q,kg,p", "{lon},{code},{lat}"), "p,q", None),
        (places("q,kg,p", "{lon},{code},{lat}"), ["name", 4, 2], None),
        (places("a,b,geom", "{code},{code},SRID=4326;POINT Z ({lon} {lat} 5)"), None, None),
        (places("position", '"{lat}, {lon}"'), None, "latitude first"),
    ],
)
def test_which_coordinate_is_the_latitude(read, recwarn, text, columns, warning):
    problem = read(text, metric="great-circle", columns=columns)
    assert (problem.coords.tolist(), problem.labels) == (PLACES, NAMES)
    said = "".join(str(each.message) for each in recwarn)
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("text", "width", "message"),
    [
        (places("a,b,weight", "{lat},{lon},{code}"), 3, "a, b, weight are taken"),
        (places("p,q,size", '{lat},{lon},"1.5, 2"'), 2, "p, q are taken"),
        (places("p,q"), 2, "names are not known.*--columns"),
        (places("kg,p,q", "{code},{lat},{lon}"), 3, "kg, p, q are taken.*--columns"),
        (places("lat,lon,end_lat,end_lon", "{lat},{lon},1,2"), 2, "not end_lat and end_lon"),
        (places("x,y,Breite,Länge", "{lat},{lon},1,2"), 2, "x and y are used"),
        (places("geom", "POINT ({lon} {lat})"), 2, "--metric great-circle"),
        (places("p,q,earliest,service", "{lat},{lon},{code},5"), 2, "p, q are taken|--constraints"),
    ],
)
def test_a_guess_is_told(read, text, width, message):
    with pytest.warns(mh.MetaheurWarning, match=message):
        assert read(text).coords.shape == (4, width)


def test_a_row_of_sums_is_no_stop(read):
    with pytest.warns(mh.MetaheurWarning, match="Total.*left out"):
        assert read(places("lat,lon") + "\nTotal,107,149.5").labels == NAMES


def test_a_misspelt_stop_of_an_arc(read):
    with pytest.warns(mh.MetaheurWarning, match="'oak' is taken as a stop of its own"):
        assert read("from,to,km\n" + ARCS.replace("Oak", "oak", 1)).n == 5


def test_a_first_row_that_may_be_a_header(load):
    text = "0,1\n7,2\n3,9\n8,8\n"
    with pytest.warns(mh.MetaheurWarning, match="may be a header.*--columns 0,1"):
        assert load(text).n == 4
    assert load(text, columns="0,1").coords.tolist() == [[7, 2], [3, 9], [8, 8]]
    assert load(text, columns="1,2").n == 4


def test_ids_with_a_gap(load):
    text = "1 7 2\n2 3 9\n4 8 8\n5 0 1\n"
    with pytest.warns(mh.MetaheurWarning, match="--columns"):
        assert load(text).coords.shape == (4, 3)
    problem = load(text, columns="2,3")
    assert (problem.coords[0].tolist(), problem.labels) == ([7, 2], ["1", "2", "4", "5"])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (SQUARE + "Total,84,17,16,81\n", "taken as sums"),
        (pd.read_csv(io.StringIO(SQUARE), index_col=0).eval("Sum=Oak+Elm+Ash+Yew").to_csv(), None),
        ("from,to,from_x,from_y,to_x,to_y,km\n" + re.sub(r"(?=,\d)", ",1,2,3,4", ARCS), None),
        (SQUARE.replace("\n", ",\n").replace("Yew,\n", "Yew,notes\n"), None),
        (SQUARE.replace("Yew\n", "Yew\n,km,km,km,km\n"), "taken as units"),
        (SQUARE.replace("Yew\n", "Yew\n,-,-,-,-\n"), "taken as units"),
        ("".join(f",{line}\n" for line in SQUARE.split()), None),
        (SQUARE.replace(",0", ",x"), None),
        (",Oak,Elm,Ash\nElm,5\nAsh,9,4\nYew,70,8,3", None),
        ("Oak,Elm,Ash,Yew\nOak\nElm,5\nAsh,9,4\nYew,70,8,3", None),
        ("from,to,cost\n" + ARCS + "Total,,99\n", "taken as sums"),
        (",Yew,Ash,Elm,Oak\nOak,,,,-\nElm,,,0,5\nAsh,,0,4,9\nYew,0,3,8,70", None),
        ("von,nach,Kosten\n" + ARCS, None),
        ("start_name,end_name,km,toll\n" + ARCS.replace("\n", ",1\n"), "not toll"),
        ("here,there,far\n" + ARCS, "taken as from, to and cost"),
    ],
)
def test_what_may_stand_around_costs(load, recwarn, text, warning):
    problem = load(text)
    assert (problem.metric.data.tolist(), problem.labels) == (COSTS, NAMES)
    said = "".join(str(each.message) for each in recwarn)
    assert warning in said if warning else not said


def test_stops_may_be_called_start_and_end(read):
    problem = read("Start,Mill,End\n0,1,2\n1,0,3\n2,3,0", table="matrix")
    assert problem.labels == ["Start", "Mill", "End"]
    assert read("Start,a,b,End\n0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0").reading.layout == "matrix"


def test_a_stop_may_be_called_total(read):
    assert read(SQUARE.replace("Yew", "Total")).metric.data.tolist() == COSTS


def test_zeros_above_the_diagonal(read):
    text = ",Oak,Elm,Ash,Yew\nOak,0,0,0,0\nElm,5,0,0,0\nAsh,9,4,0,0\nYew,70,8,3,0\n"
    with pytest.warns(mh.MetaheurWarning, match="--table triangle"):
        assert not read(text).symmetric
    assert read(text, table="triangle").metric.data.tolist() == COSTS


def test_clock_times_are_minutes(read):
    problem = read(",a,b,c\na,0:00,1:10,inf\nb,0:00:30,-,26:00\nc,0,0:05,0:00")
    assert problem.metric.data.tolist() == [[0, 70, INF], [0.5, 0, 1560], [0, 5, 0]]
    assert problem.reading.unit == "min"


def test_a_missing_arc_is_forbidden(read):
    once = read("from,to,km\n30,4,1\n4,100,2")
    assert once.metric.data.tolist() == [[0, 1, 2], [1, 0, INF], [2, INF, 0]]
    assert list(map(int, once.labels)) == [4, 30, 100]
    both = read("from,to,km\na,b,1\nb,a,2\nb,c,3\nc,a,4")
    assert both.metric.data.tolist() == [[0, 1, INF], [2, 0, 3], [4, INF, 0]]


def test_arcs_by_their_columns(read):
    text = "p,q,seconds,metres\n1,2,60,900\n1,3,70,800\n2,3,80,700"
    problem = read(text, columns="p,q,metres")
    assert problem.evaluate([0, 1, 2]) == 2400
    assert problem.reading == ("arcs", 3, ("p", "q", "metres"), "symmetric", "m")
    assert read("p,q,r\n1,2,60\n1,3,70\n2,3,80", table="arcs").evaluate([0, 1, 2]) == 210


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("from,to,km,min\na,b,1,2", {}, "nearest to a list of arcs.*--columns from,to,km"),
        ("from,to,km\na,b,1\nb,c,2\na,b,3", {}, "from a to b has another cost"),
        ("from,to,km\na,b,1\nb,,2", {}, "a stop is missing"),
        ("from,to,km\na,b,1\nb,c,far", {}, "km is 'far'"),
        ("from,to,km\n1,2,1\n2,3,2", {"metric": "manhattan"}, "metric cannot be chosen"),
        ("from,to,km\n1,2,1\n2,3,2", {"table": "points"}, "named as arcs"),
        ("a,b,c,d\n" + "5,2,3,4\n" * 9, {}, "nearest to points.*4 columns.*--columns"),
        (places("kg,p,q", "{code},{lat},{lon}"), {"metric": "great-circle"}, "only two of"),
        (places("p,q"), {"columns": "p,r"}, "unknown column 'r'"),
        (places("p,q"), {"columns": "p,2"}, "twice"),
        ("lat,lon\n8°30'E,47°15'N", {}, "where N or S is expected"),
        ("lat,lon\n47°75'N,8°30'E", {}, "not a number"),
        ("name,geom\na,POINT (1 2)\nb,POINT EMPTY\nc,POINT (3 4)", {}, r"\(b\): geom is 'POINT EM"),
        (SQUARE.replace("70", "1:10"), {}, "is a time such as"),
        (SQUARE.rpartition("Yew")[0], {}, "Yew has no row"),
        (SQUARE, {"table": "triangle"}, "both sides"),
    ],
)
def test_a_refusal_names_the_cause(read, text, options, message):
    with pytest.raises(mh.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5\n7 2\n3 4\n5 7\n", "line 1: it announces 5 rows, but 3 follow"),
        ("0\n1 0\n2 3 0\n4 5 0\n6 7 8 9 0\n", "line 4: it has 3 costs, where 4.*triangle"),
        (SQUARE.replace(",8\n", ",\n"), r"line 3 \(Elm\): cost 4 is missing; to forbid"),
        ("0 1 2 9\n1 0 4 5\n2 4 0 6\n3 5 7 0\n6 10 13 20", "line 5: it holds the sums"),
        ("[[0 1 ... 2 3]\n [1 0 ... 4 5]]", "savetxt"),
        ("NODE_COORD_SECTION\n1 0 0\n2 3 4\n", "--metric"),
        (
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n",
            "--metric",
        ),
    ],
)
def test_a_faulty_file_is_refused(load, text, message):
    with pytest.raises(mh.InputError, match=message):
        load(text)


def test_bare_tsplib_coordinates_take_a_metric(load):
    problem = load("NODE_COORD_SECTION\n1 0 0\n2 3 4\n", metric="manhattan")
    assert problem.evaluate([0, 1]) == 14


def test_solve_tells_what_it_read(cli, tmp_path):
    path = tmp_path / "places.csv"
    path.write_text("name,Breite,Länge\na,0,0\nb,0,90\n", "utf-8")
    out = cli("solve", path)[1]
    assert "cost     20015.11 km\n" in out
    assert "read     places, 2 stops (Breite, Länge); great-circle distances in km\n" in out
    assert json.loads(cli("solve", path, "--json")[1])["read"] == {
        "layout": "places",
        "stops": 2,
        "columns": ["Breite", "Länge"],
        "metric": "great-circle",
        "unit": "km",
    }


def test_a_csv_file_needs_no_slow_package(tmp_path):
    (tmp_path / "a.csv").write_text(SQUARE)
    slow = {"pandas", "scipy", "tsplib95", "networkx", "openpyxl", "pyexpat"}
    code = f"import sys, metaheur; metaheur.load('a.csv'); assert not {slow} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=tmp_path)
