import gzip
import os
import threading

import numpy as np
import pytest

import metaheur as mh

pytestmark = pytest.mark.filterwarnings("ignore::metaheur.MetaheurWarning")

POINTS = [[0.5, 1.25], [3, -4], [10, 0.125], [7, 7], [-2, 9]]
NAMES = ["Ås", "Bö", "Côme", "Dax", "Élne"]
CLEAN = "name,x,y\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in zip(NAMES, POINTS, strict=True))
BODY = CLEAN.partition("\n")[2]
MATRIX = [[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [1.5, 2.5, 3.5, 0]]
ROWS = [",".join(map(str, row)) for row in MATRIX]


VARIANTS = {
    **{
        code: CLEAN.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "pipes": CLEAN.replace(",", " | "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
    "capitals and units": "NAME,X (m),Y (m)\n" + BODY,
    "title and blanks": "Round 7,,\n\n" + CLEAN.replace("\n", "\n,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "comments": "# From the survey\n" + CLEAN + "# The end\n",
    "no header": BODY,
    "unknown header": "town,east,north\n" + BODY,
    "extra columns": "name,x,y,weight,note\n" + BODY.replace("\n", ",12,fragile\n"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_way_to_save_points_gives_the_same_problem(load, variant):
    problem = load(VARIANTS[variant])
    assert problem.coords.tolist() == POINTS
    assert problem.labels == NAMES


def labelled(header, labels):
    return header + "".join(f"\n{label},{row}" for label, row in zip(labels, ROWS, strict=True))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("\n".join(ROWS), "0123"),
        ("\n".join(["a,b,c,d", *ROWS]), "abcd"),
        ("\n".join(["1,2,3,4", *ROWS]), "1234"),
        (labelled("", "abcd"), "abcd"),
        (labelled(",a,b,c,d", "abcd"), "abcd"),
        (labelled("a,b,c,d", "abcd"), "abcd"),
        (labelled("from,w,x,y,z", "wxyz"), "wxyz"),
        (labelled(",A,B,C,D", "abcd"), "abcd"),
        (labelled(",a,b,c,d", "abcd").replace("\n", ",note\n") + ",note", "abcd"),
        (labelled(",5,6,7,8", "5678"), "5678"),
        (labelled("id,5,6,7,8", "5678"), "5678"),
        (labelled(",a,b,c,d", "abcd").replace(",0", ","), "abcd"),
        (",b,a,c,d\na,1,0,2,3\nb,0,4,5,6\nc,8,7,0,9\nd,2.5,1.5,3.5,0", "abcd"),
    ],
)
def test_every_way_to_lay_out_a_matrix(load, text, labels):
    problem = load(text)
    assert problem.metric.data.tolist() == MATRIX
    assert "".join(map(str, problem.labels)) == labels


def test_a_table_that_could_be_either_asks(load):
    text = "0,1,2\n1,0,3\n2,3,0\n"
    with pytest.raises(mh.InputError, match=r"points or a matrix.*--table"):
        load(text)
    assert load(text, table="matrix").coords is None
    assert load(text, table="points").coords.shape == (3, 3)
    with pytest.warns(mh.MetaheurWarning, match="--table"):
        assert load("0 0\n3 4\n").evaluate([0, 1]) == 10


@pytest.mark.parametrize("name", ["Dax, FR", ",Dax,", 'The "Dax"', "Dax\nsouth", "Dax\x1f2"])
def test_a_quoted_name_is_kept(load, name):
    quoted = name.replace('"', '""')
    problem = load(CLEAN.replace("Dax", f'"{quoted}"'))
    assert (problem.labels[3], problem.coords.tolist()) == (name, POINTS)


def test_a_name_that_looks_like_a_comment_is_a_stop(load):
    assert load(CLEAN + "#12,1,1\n").labels == [*NAMES, "#12"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "Foix,nan,1\n", r"line 7 \(Foix\): x is 'nan'"),
        (CLEAN + "Foix,1,\n", r"line 7 \(Foix\): y is missing"),
        (CLEAN + "Foix,1\n", "line 7: it has 2 cells"),
        (CLEAN + "Foix,1,2,5\n", "line 7: it has 4 cells"),
        (CLEAN + '"Foix,1,2\nGap,3,4\n', "line 7: check its quotes"),
        ("abc,1\n1,2\n3,4\n5,6\n7,8\n", "line 1: column 1 is 'abc'"),
        ("x;y\n1.234,5;2\n3;4\n", "line 2: x is '1.234,5'"),
        ("x,y,x\n1,2,3\n", "more than one column holds x"),
        ("x,y\n", "empty"),
        ("x,y\n1,2\n#DIV/0!,3\n", "line 3: x is '#DIV/0!'"),
        ("x,y,type\n0,0,depot\n1,1,linehaul\n2,2,backhual\n", "line 4.*did you mean 'backhaul'"),
        ("x,y,type\n0,0,linehaul\n1,1,backhaul\n", "exactly one stop must be of type depot"),
        ("\n".join(ROWS[:3]), "must be square"),
        ("\n".join([*ROWS[:3], "1,2,3"]), "line 4: it has 3 costs"),
        ("\n".join([*ROWS[:3], "1,nan,3,0"]), "line 4: cost 2 is 'nan'"),
        (labelled(",alpha,b,c,d", ["alfa", *"bcd"]), "did you mean 'alpha'"),
        (b"PK\x03\x04" + bytes(range(256)), "not a text file"),
        (gzip.compress(CLEAN.encode())[:-12], "gzip data is damaged"),
        (gzip.compress(b"1 2\n" * 12_000_000, 6), "expands past the limit"),
        ("0," * 40_000 + "0\n", "needs too much memory"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_bad_input_names_the_file_the_line_and_the_cause(load, text, message):
    with pytest.raises(mh.InputError, match=rf"input\.csv.*{message}"):
        load(text)


def test_npy_files(tmp_path):
    path = tmp_path / "data.npy"
    np.save(path, np.array(POINTS, dtype=">f4"))
    assert mh.load(path).coords.tolist() == POINTS
    np.save(path, np.asfortranarray(MATRIX))
    assert mh.load(path).metric.data.tolist() == MATRIX
    np.save(path, np.array([[{}, {}]]), allow_pickle=True)
    with pytest.raises(mh.InputError, match=r"data\.npy"):
        mh.load(path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes here")
def test_a_pipe(tmp_path):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    threading.Thread(target=path.write_bytes, args=(CLEAN.encode(),), daemon=True).start()
    assert mh.load(path).coords.tolist() == POINTS
