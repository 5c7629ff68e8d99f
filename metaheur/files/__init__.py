"""Reading and writing files, for any problem: decoding, atomic writes, size limits and figures.

The formats of one type of problem belong with that problem.
"""

from metaheur.files._loading import instance_name, load, load_solution
from metaheur.files._spreadsheet import as_text, from_text
from metaheur.files._text import read_start, read_text, shown
from metaheur.files._writing import check_writable, plain, to_json, write_atomically

__all__ = [
    "as_text",
    "check_writable",
    "from_text",
    "instance_name",
    "load",
    "load_solution",
    "plain",
    "read_start",
    "read_text",
    "shown",
    "to_json",
    "write_atomically",
]
