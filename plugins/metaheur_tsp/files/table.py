"""Read points from a CSV file with x and y columns."""

import csv
from pathlib import Path
from typing import Any

import metaheur as mh


class TableReader(mh.Reader):
    """A CSV file with x and y columns. Distances are not rounded."""

    name = "table"

    def confidence(self, path: Path) -> float:
        return 0.5 if path.suffix.lower() == ".csv" else 0.0

    def read(self, path: Path, **options: Any) -> mh.TSP:
        with path.open(newline="", encoding="utf-8-sig", errors="replace") as file:
            rows = csv.reader(file)
            header = [name.strip().lower() for name in next(rows, [])]
            if "x" not in header or "y" not in header:
                raise mh.InputError(f"{path}, line 1: expected columns named x and y")
            x, y = header.index("x"), header.index("y")
            try:
                points = [(float(row[x]), float(row[y])) for row in rows if row]
            except (ValueError, IndexError):
                raise mh.InputError(f"{path}, line {rows.line_num}: expected two numbers") from None
        return mh.TSP.from_coords(points, **{"name": path.stem, **options})
