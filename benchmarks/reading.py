"""The CPU time to load tables of a million rows: python -m benchmarks.reading [ROWS]"""

import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import metaheur as mh


def tables(rows):
    """Yield the title, the header, the pattern of a row and the columns of each table."""
    rng = np.random.default_rng(1)
    ids, (lat, lon) = np.arange(rows), rng.uniform(0, 80, (2, rows))
    side = int(rows**0.5)
    yield "points, no header", "", "{:.6f} {:.6f}", (lat, lon)
    yield "places with names", "name,lat,lon", "s{},{:.6f},{:.6f}", (ids, lat, lon)
    yield "quoted, decimal commas", "name;lat;lon", '"s{}";{},5;{},25', (ids, ids % 89, ids % 179)
    yield "commas within quotes", "name,lat,lon", '"s, {}",{:.6f},{:.6f}', (ids, lat, lon)
    yield "WKT", "name,geometry", "s{},POINT ({:.6f} {:.6f})", (ids, lon, lat)
    yield "one cell", "name\tlat_lon", "s{}\t{:.6f}, {:.6f}", (ids, lat, lon)
    minutes = (ids, ids % 89, lat * 0.7, ids % 179, lon * 0.7)
    yield "degrees and minutes", "name,lat,lon", "s{},{}°{:.4f}'N,{}°{:.4f}'E", minutes
    yield "arcs", "from,to,km", "s{},s{},{:.3f}", (ids // side, ids % side, lat)
    yield (
        "matrix (a million costs)",
        "",
        ",".join(["{:.3f}"] * side),
        lat[: side**2].reshape(side, -1),
    )


def main(rows=1_000_000):
    warnings.simplefilter("ignore", mh.MetaheurWarning)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for title, header, pattern, columns in tables(rows):
            lines = map(pattern.format, *(column.tolist() for column in columns))
            path.write_text("\n".join([header, *lines]), "utf-8")
            start = time.process_time()
            problem = mh.load(path)
            print(
                f"{title:26} {time.process_time() - start:5.2f} s   {problem.reading}", flush=True
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
