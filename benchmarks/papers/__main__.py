"""Rerun a paper's tables, and print its figures beside ours."""

import argparse
from pathlib import Path

from benchmarks.papers import dpx, dual_sga, gils, gns, vns
from benchmarks.papers.lab import Lab

PAPERS = {"gils": gils, "dpx": dpx, "vns": vns, "gns": gns, "dual-sga": dual_sga}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    parser.add_argument("papers", nargs="+", choices=[*PAPERS, "all"])
    parser.add_argument("--quick", action="store_true", help="few runs, on the small instances")
    parser.add_argument("--workers", type=int, default=1, help="local processes")
    parser.add_argument("--runs", type=Path, help="keep the runs in this folder, and resume")
    parser.add_argument("--plots", type=Path, default=Path("results"), help="for plots and tables")
    parser.add_argument(
        "--slow-runs", type=int, default=10, help="for GILS on fl3795, where one takes minutes"
    )
    arguments = parser.parse_args()
    lab = Lab(
        arguments.quick, arguments.workers, arguments.runs, arguments.plots, arguments.slow_runs
    )
    for name in PAPERS if "all" in arguments.papers else arguments.papers:
        print(f"## {name}\n", flush=True)
        PAPERS[name].reproduce(lab)


if __name__ == "__main__":
    main()
