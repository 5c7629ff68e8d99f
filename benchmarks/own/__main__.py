"""Own problems: `python -m benchmarks.own`. All parts take about half an hour."""

from benchmarks.common import run_parts
from benchmarks.own import functions, graphs, held_out, quality

if __name__ == "__main__":
    run_parts(__doc__, *graphs.PARTS, *quality.PARTS, *held_out.PARTS, *functions.PARTS)
