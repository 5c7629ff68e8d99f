"""GeoJSON, GPX, OSRM's tables, workbooks, and the tours of other solvers."""

import datetime
import io
import json
import math
import sys
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

import metaheur as mh
from metaheur.files import limits

pytestmark = pytest.mark.filterwarnings("error::metaheur.MetaheurWarning")

NAMES = ["Oak & <Elm>", "Åsh", "Yew", "Fir"]
PLACES = [[51.5, -0.25], [48.75, 2.25], [-33.5, 151.25], [0.00001, -3.75]]
STOPS = list(zip(NAMES, PLACES, strict=True))
ENTITY = '<!DOCTYPE a [<!ENTITY e "many words">]>'


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*more, **members):
    points = [feature("Point", [lon, lat, 12], name=n, lat=0, x=1, y=2) for n, (lat, lon) in STOPS]
    return json.dumps({"type": "FeatureCollection", "features": [*points, *more], **members})


def gpx(tag, stops=STOPS, around="{}"):
    points = "".join(
        f'<{tag} lat="{lat}" lon="{lon}"><name><![CDATA[{name}]]></name></{tag}>\n'
        for name, (lat, lon) in stops
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{around.format(points)}</gpx>'


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def with_part(book, name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(out, "w", 8) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part.endswith(name) else old.read(part))
    return out.getvalue()


SHEET = [["Round"], [], [None, "name", "lat", "lon"], *([None, n, *p] for n, p in STOPS)]
BOOK = workbook([["Read me"]], SHEET)
FORMATS = {
    "geojson": collection(),
    "waypoints": gpx("wpt"),
    "route": gpx("rtept", STOPS + STOPS[:1], "<rte><name>Day 1</name>{}</rte>"),
    "track": gpx("trkpt", around="<trk><trkseg>{}</trkseg></trk>"),
    "workbook": BOOK,
}


@pytest.mark.parametrize("name", FORMATS)
def test_places(load, name):
    problem = load(FORMATS[name], "no-extension")
    assert (problem.coords.tolist(), problem.labels) == (PLACES, NAMES)
    assert problem.metric.name == "great-circle"


@pytest.mark.parametrize("name", FORMATS)
def test_the_limit_on_stops_holds(load, monkeypatch, name):
    monkeypatch.setattr(limits, "MOST_CITIES", 3)
    with pytest.raises(mh.InputError, match="past the limit"):
        load(FORMATS[name])


def test_what_is_left_out_is_told(load):
    with pytest.warns(mh.MetaheurWarning, match="each LineString is left out"):
        assert load(collection(feature("LineString", [[0, 0], [1, 1]]))).n == 4
    with pytest.warns(mh.MetaheurWarning, match="track points are left out"):
        assert load(gpx("wpt", around='{}<trk><trkpt lat="1" lon="2"/></trk>')).n == 4
    with pytest.warns(mh.MetaheurWarning, match="'Sheet1' is read, and not 'Sheet2'"):
        assert load(workbook(SHEET, [[1, 2]])).n == 4


def test_projected_geojson_is_planar(load):
    problem = load(collection(crs={"properties": {"name": "EPSG:25832"}}))
    assert (problem.metric.name, problem.coords[0].tolist()) == ("euclidean", [-0.25, 51.5])


def test_a_workbooks_times_are_minutes(load):
    rows = [[None, "a", "b"], ["a", 0, datetime.time(1, 5)], ["b", datetime.timedelta(1.5), 0]]
    assert load(workbook(rows)).metric.data.tolist() == [[0, 65], [2160, 0]]


def test_a_workbook_names_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(mh.InputError, match="the extra xlsx"):
        load(BOOK)


def test_a_routers_table(load):
    reply = {"code": "Ok", "durations": [[0, 5, None], [6, 0, 7], [8, 9.5, 0]]}
    problem = load(json.dumps(reply))
    assert problem.metric.data.tolist() == [[0, 5, math.inf], [6, 0, 7], [8, 9.5, 0]]
    assert problem.reading.unit == "s"
    assert not load(json.dumps({"durations": [[0, None], [5, 0]]})).symmetric
    reply |= {"distances": [[0, 1, 2]] * 3, "sources": [{"name": name} for name in "abc"]}
    with pytest.raises(mh.InputError, match="--columns distances"):
        load(json.dumps(reply))
    problem = load(json.dumps(reply), columns="distances")
    assert (problem.evaluate([0, 1, 2]), problem.labels, problem.reading.unit) == (3, [*"abc"], "m")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (collection({"type": "Feature", "geometry": None}), "feature 5 has no geometry"),
        (collection(feature("Point", [5])), "feature 5: a point needs"),
        (collection(feature("Point", [8, 115])), "point 5.*latitude 115"),
        (json.dumps(feature("Polygon", [])), "no Point features"),
        (collection()[:-5], "line 1: it is not valid JSON"),
        ('{"a":' * 100_000, "recursion"),
        ('{"code": "NoTable", "message": "No route"}', "refusal, 'NoTable: No route'"),
        ('{"durations": [[0, 1, 2], [3, 4, 5]]}', "must be a square"),
        (gpx("wpt").replace('lon="2.25"', ""), r"waypoint 2 \(Åsh\): lon is missing"),
        (gpx("wpt")[:-3], "line 5: it is not valid XML"),
        (gpx("wpt", []), "no waypoints"),
        (ENTITY + gpx("wpt"), "entities are not expanded"),
        (with_part(BOOK, "sheet3.xml", lambda xml: ENTITY.encode() + xml), "entities are not"),
        (with_part(BOOK, "sheet3.xml", lambda xml: xml + b" " * 2**25), "expands past the limit"),
        (with_part(BOOK, "sheet3.xml", lambda xml: xml[:-150]), "workbook is damaged"),
    ],
    ids=lambda value: repr(value)[-25:] if isinstance(value, str) else "workbook",
)
def test_bad_files(load, content, message):
    with pytest.raises(mh.InputError, match=rf"input\.csv.*{message}"):
        load(content)


@pytest.mark.parametrize("closed", [True, False])
def test_gpx_output(tmp_path, closed):
    problem = mh.TSP.from_coords(dict(STOPS), "great-circle", closed=closed)
    result, path = mh.solve(problem), tmp_path / "route.gpx"
    result.save(path)
    points = ElementTree.parse(path).findall("{*}rte/{*}rtept")
    visits = result.solution + result.solution[:closed]
    assert [point.findtext("{*}name") for point in points] == [NAMES[stop] for stop in visits]
    assert [[float(p.get("lat")), float(p.get("lon"))] for p in points] == [
        PLACES[s] for s in visits
    ]
    assert "e-05" not in path.read_text("utf-8")
    assert mh.load_solution(path, problem) == result.solution
    assert mh.load(path).labels == result.labels


@pytest.mark.parametrize(
    ("labels", "text"),
    [
        *((labels, "4\n3 0\n2 1 \n") for labels in ("1234", "abcd", "3210")),
        *((labels, "4 4\n3 0 9\n0 2 9\n2 1 9\n1 3 9\n") for labels in ("1234", "abcd")),
        ("1234", "4\n1\n3\n2\n"),
        ("1234", "4\n1\n3\n2\n4\n"),
        ("1234", "4\n4 1 3 2\n"),
        ("1234", "Path\n4\n1\n3\n2\n4\n"),
        ("1234", "[3, 0, 2, 1, 3]"),
        ("1234", "TOUR_SECTION\n4 1 3 2 4 -1\n"),
        ("3210", "0 3 1 2"),
        ("abcd", "d\na\nc\nb\nd\n"),
        ("abcd", "d,a,c,b,d\n"),
        ("abcd", "order,label\n1,d\n2,a\n3,c\n4,b\n5,d\n"),
        ("abcd", ",0\n0,d\n1,a\n2,c\n3,b\n"),
    ],
)
def test_tours(tmp_path, labels, text):
    problem = mh.TSP.from_coords(PLACES, labels=labels)
    (tmp_path / "tour").write_text(text)
    assert mh.load_solution(tmp_path / "tour", problem) == [3, 0, 2, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 4\n3 0 9\n0 2 9\n1 2 9\n1 3 9\n", "line 4: the edge starts at 1"),
        ("5 5\n3 0 9\n0 2 9\n2 1 9\n1 3 9\n", "5 nodes"),
        ("5\n0 1 2 3 4\n", "5"),
        ("a\nb\nc\nd\nb\n", "4"),
        ("a\nb\ne\nd\n", "line 3: unknown city 'e'"),
    ],
)
def test_bad_tours(tmp_path, text, message):
    (tmp_path / "tour").write_text(text)
    with pytest.raises(mh.InputError, match=f"tour[:,].*{message}"):
        mh.load_solution(tmp_path / "tour", mh.TSP.from_coords(PLACES, labels="abcd"))


def test_a_start_may_return_to_its_first_stop():
    problem = mh.TSP.from_coords(PLACES)
    cost = problem.evaluate([3, 0, 2, 1])
    assert problem.evaluate([3, 0, 2, 1, 3]) == cost
    assert mh.solve(problem, "ils", initial=(3, 0, 2, 1, 3), iterations=1).cost <= cost
