"""Run `auto` and its peers in turn, on one thread. It needs the extra "bench"."""

import argparse
import statistics
from pathlib import Path

from benchmarks.common import TEN, data, gap, optima, rounded, show
from benchmarks.solvers import SOLVERS, Outcome, call, instance
from metaheur.files import figures

TO_OPTIMUM = ("att532", "rat783", "pr1002", "pcb1173", "rl1323", "pr2392")
TO_OPTIMUM_SOLVERS = ["metaheur", "lkh", "lkh-popmusic"]
KINDS = ("uniform2500", "clustered2500", "grid2500", "boards2500", "streets800", "cranes800")


def in_turn(solvers: list[str], name: str, seconds: float, seeds: int) -> dict[str, list[Outcome]]:
    outcomes = {solver: [] for solver in solvers}
    for seed in range(1, seeds + 1):
        for solver in solvers:
            outcomes[solver].append(call(solver, name, seconds, seed))
    return outcomes


def gap_header(solvers: list[str]) -> list[str]:
    return ["instance", *(text for solver in solvers for text in (f"{solver} %", "seconds"))]


def quality(arguments: argparse.Namespace) -> None:
    """Mean gaps at each time limit. A solver that can stops at the optimum."""
    points = {(name, solver): [] for name in TEN for solver in arguments.solvers}
    for seconds in arguments.seconds or (1, 10):
        for name in TEN:
            for solver, runs in in_turn(
                arguments.solvers, name, seconds, arguments.seeds or 3
            ).items():
                mean_gap = statistics.mean(gap(name, run.cost) for run in runs)
                points[name, solver].append((mean_gap, statistics.mean(r.seconds for r in runs)))
        rows = [
            [value for solver in arguments.solvers for value in points[name, solver][-1]]
            for name in TEN
        ]
        rows.append(list(map(statistics.mean, zip(*rows, strict=True))))
        named = [
            [name, *(round(value, 1 if i % 2 else 3) for i, value in enumerate(row))]
            for name, row in zip([*TEN, "mean"], rows, strict=True)
        ]
        show(f"Gap at {seconds:g} s", gap_header(arguments.solvers), named)
    plot(points, arguments.solvers, arguments.plots)


def plot(points: dict, solvers: list[str], folder: Path) -> None:
    figure = figures.new(15, 6)
    for axes, name in zip(figure.subplots(2, 5).flat, TEN, strict=True):
        for solver in solvers:
            gaps, seconds = zip(*points[name, solver], strict=True)
            axes.plot(seconds, gaps, "o-", label=solver)
        axes.set(title=name, xlabel="seconds", ylabel="gap %")
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set_ylim(bottom=-0.001)
        figures.plain_log_ticks(axes)
    figure.legend(figure.axes[0].lines, solvers, loc="outside upper center", ncols=len(solvers))
    folder.mkdir(parents=True, exist_ok=True)
    figures.save(figure, folder / "peers.png")


def to_optimum(names: list[str], arguments: argparse.Namespace, cap: float) -> list[list]:
    rows = []
    for name in names:
        rows.append([name])
        for runs in in_turn(TO_OPTIMUM_SOLVERS, name, cap, arguments.seeds or 10).values():
            hits = sum(run.cost == optima()[name] for run in runs)
            rows[-1] += [hits, rounded(statistics.mean(run.seconds for run in runs))]
    return rows


HEADER = (
    "instance",
    *(text for solver in TO_OPTIMUM_SOLVERS for text in (f"{solver}: optima", "mean seconds")),
)


def optimum(arguments: argparse.Namespace) -> None:
    """Time to the optimum. A run that misses it counts with the time that it took."""
    cap = max(arguments.seconds or [20])
    rows = to_optimum(list(TO_OPTIMUM), arguments, cap)
    means = ["geometric mean"]
    for column in range(2, len(HEADER), 2):
        means += [None, rounded(statistics.geometric_mean(row[column] for row in rows))]
    show(
        f"Time to the optimum, at most {cap:g} s",
        HEADER,
        [*rows, means],
    )


def asymmetric(arguments: argparse.Namespace) -> None:
    """The same on every asymmetric instance."""
    cap = max(arguments.seconds or [5])
    rows = to_optimum(sorted(path.stem for path in data().glob("tsplib/*.atsp")), arguments, cap)
    total = ["total", *(rounded(sum(row[i] for row in rows)) for i in range(1, len(HEADER)))]
    show(f"Asymmetric instances, at most {cap:g} s", HEADER, [*rows, total])


def kinds(arguments: argparse.Namespace) -> None:
    """Generated instances. Their optima are unknown, so gaps are over the best tour of any run."""
    seconds, rows = max(arguments.seconds or [5]), []
    for name in KINDS:
        able = [s for s in arguments.solvers if instance(name).symmetric or s != "fast-tsp"]
        outcomes = in_turn(able, name, seconds, arguments.seeds or 3)
        best = min(run.cost for runs in outcomes.values() for run in runs)
        rows.append([name])
        for solver in arguments.solvers:
            if solver in outcomes:
                cost, took = map(statistics.mean, zip(*outcomes[solver], strict=True))
                rows[-1] += [rounded(100 * (cost / best - 1)), rounded(took, 1)]
            else:
                rows[-1] += [None, None]
    show(f"Above the best found, at {seconds:g} s", gap_header(arguments.solvers), rows)


def main() -> None:
    parts = {part.__name__: part for part in (quality, optimum, asymmetric, kinds)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--seconds", nargs="+", type=float, help="the time limits")
    parser.add_argument("--seeds", type=int)
    parser.add_argument("--plots", type=Path, default=Path("results"), help="the folder for plots")
    arguments = parser.parse_args()
    for part in arguments.parts:
        parts[part](arguments)


if __name__ == "__main__":
    main()
