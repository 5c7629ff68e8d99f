"""Peng, Iimura, Tsurusawa and Nakayama: the double circle, on both sides of its threshold."""

import itertools
import math
from statistics import mean
from typing import Any

import numpy as np

import metaheur as mh
from benchmarks.common import rounded, show, standard_error
from benchmarks.papers.lab import Lab, Row
from metaheur.files import figures
from metaheur.tsp import generate

# For each inner radius, the runs are divided by this. Few find the optimum at 0.5.
RADII = {0.5: 2, 0.7: 1}
LENGTHS = (4, 8, 12, 16, 20, 24)
# The runs for each length, by local generations. Each band has 80, and the cheap one most a cell.
BANDS = {"10 to 20": {10: 40, 20: 40}, "30 to 100": dict.fromkeys(range(30, 101, 10), 10)}
BAND_RUNS = 80
GENERATIONS = range(10, 101, 10)
COLUMNS = ("runs", "optima", "first at", "rate %", "its standard error", "mean R", "CPU seconds")
# Equal stretches differ by rounding error, which is no gain.
NOISE = 1 + 1e-9


def optimum(radius: float) -> float:
    side = 2 * math.sin(math.radians(15)) * (1 + radius)
    return min(11 * side + 2 * (1 - radius), 6 * side + 12 * (1 - radius))


def solve(radius: float, length: int, generations: int, start: str, seed: int) -> mh.Result:
    local = mh.component("path_optimiser", "local-ga", generations=generations, start=start)
    problem = generate.double_circle(24, radius)
    return mh.solve(problem, "dual-sga", subtour=length, optimiser=local, seed=seed)


def trial(**case) -> Row:
    """Measure a run. It has `settled` at the generation of its last gain."""
    result = solve(**case)
    ratios = result.logbook.select("ratio")
    settled = next(each.iteration for each in result.history if each.cost <= result.cost * NOISE)
    return {
        "optimal": result.cost <= optimum(case["radius"]) * NOISE,
        "settled": settled,
        "gains": sum(ratio > NOISE for ratio in ratios),
        "gains after": sum(ratio > NOISE for ratio in ratios[settled:]),
        "R": sum(ratios) / len(ratios),
    }


def cases(quick: bool) -> list[Row]:
    """Every run has a seed of its own, so that cells can be pooled."""
    counts = {generations: count for band in BANDS.values() for generations, count in band.items()}
    cells = [(length, each, "copies", counts[each]) for length in LENGTHS for each in counts]
    cells.append((12, 0, "copies", BAND_RUNS))  # The plain SGA: the control.
    cells += [(12, each, "random", count) for each, count in BANDS["10 to 20"].items()]
    seeds = itertools.count(1)
    runs = []
    for radius, (length, generations, start, count) in itertools.product(RADII, cells):
        case = {"radius": radius, "length": length, "generations": generations, "start": start}
        chosen = list(itertools.islice(seeds, count))[:: count if quick else RADII[radius]]
        runs += (case | {"seed": seed} for seed in chosen)
    return runs


def where(rows: list[Row], **allowed: Any) -> list[Row]:
    """Return the rows whose value for each key is among those allowed."""
    return [row for row in rows if all(row[key] in values for key, values in allowed.items())]


def measures(rows: list[Row]) -> Row:
    firsts = [row["settled"] for row in rows if row["optimal"]]
    rates = [row["gains"] / 10 for row in rows]  # In percent of 1,000 generations.
    values = (
        *(len(rows), len(firsts), round(mean(firsts)) if firsts else None),
        *(rounded(mean(rates), 1), rounded(standard_error(rates), 1) if rows[1:] else None),
        *(rounded(mean(row["R"] for row in rows)), rounded(mean(row["cpu"] for row in rows), 2)),
    )
    return dict(zip(COLUMNS, values, strict=True))


def tables(lab: Lab, rows: list[Row]) -> None:
    def table(keys: dict[str, Any], among: list[Row]) -> list[list[Any]]:
        """Return a row of measures for each combination of the keys' values that was run."""
        lines = []
        for values in itertools.product(*keys.values()):
            chosen = where(
                among, **{key: BANDS.get(v, [v]) for key, v in zip(keys, values, strict=True)}
            )
            lines += [[*values, *measures(chosen).values()]] if chosen else []
        return lines

    copies = where(rows, start=["copies"])
    keys = {"radius": RADII, "generations": BANDS, "length": LENGTHS}
    show("By the length of the stretch", (*keys, *COLUMNS), table(keys, copies))
    keys = {"radius": RADII, "generations": range(0, 101, 10)}
    show("By local generations, over all lengths", (*keys, *COLUMNS), table(keys, copies))
    keys = {"radius": RADII, "length": [12], "generations": ["10 to 20"]}
    keys["start"] = ["copies", "random"]
    show("By the start of the local population", (*keys, *COLUMNS), table(keys, rows))
    keys = {"radius": RADII, "length": LENGTHS, "generations": range(0, 101, 10)}
    lab.write("dual-sga-grid.csv", (*keys, *COLUMNS), table(keys, copies))


def share_after(row: Row) -> float:
    """Return the share of generations with R > 1, once the best tour has stopped improving."""
    return row["gains after"] / (1000 - row["settled"])


def draw_optima(axes: Any, rows: list[Row]) -> None:
    for band, counts in BANDS.items():
        cells = [measures(where(rows, generations=counts, length=[each])) for each in LENGTHS]
        found, runs = (np.array([cell[key] for cell in cells]) for key in ("optima", "runs"))
        errors = 100 * np.sqrt(found / runs * (1 - found / runs) / runs)
        axes.errorbar(LENGTHS, 100 * found / runs, errors, marker="o", label=band)
    axes.set(xticks=LENGTHS, xlabel="stretch length", ylabel="% of runs", ylim=(-2, 80))
    axes.legend(title="local generations", loc="upper left")


def draw_grid(axes: Any, rows: list[Row], column: str) -> None:
    grid = [
        [measures(where(rows, generations=[each], length=[length]))[column] for length in LENGTHS]
        for each in GENERATIONS
    ]
    axes.figure.colorbar(axes.pcolormesh(LENGTHS, GENERATIONS, grid), label=column)
    axes.set(xticks=LENGTHS, xlabel="stretch length", ylabel="local generations")


def draw_run(axes: Any, row: Row) -> None:
    case = {key: row[key] for key in ("radius", "length", "generations", "start", "seed")}
    axes.scatter(*solve(**case).logbook.select("gen", "ratio"), s=4)
    axes.axvline(row["settled"], color="C1", label="the best tour's last gain")
    axes.set(xlabel="generation", ylabel="R")
    axes.legend(loc="upper right")


def reproduce(lab: Lab) -> None:
    rows = lab.measure(trial, cases(lab.quick))
    tables(lab, rows)
    rows = where(rows, start=["copies"], generations=GENERATIONS)
    figure = figures.new(13, 10)
    panels = figure.subplots(3, 3)
    for radius, (optima, rate, ratio) in zip(RADII, panels, strict=False):
        draw_optima(optima, where(rows, radius=[radius]))
        draw_grid(rate, where(rows, radius=[radius]), "rate %")
        draw_grid(ratio, where(rows, radius=[radius]), "mean R")
        titles = "Figure 4: optima", "Figure 10: recombination rate", "Figure 11: ratio"
        for axes, title in zip((optima, rate, ratio), titles, strict=True):
            axes.set_title(f"{title}, r = {radius}")
    # Figures 12 and 13 are single runs. Ours are the medians of those that settle early.
    early = where(rows, length=LENGTHS[1:], settled=range(500))
    table = []
    titles = {True: "Figure 12: an optimum", False: "Figure 13: premature convergence"}
    for axes, (optimal, title) in zip(panels[2], titles.items(), strict=False):
        runs = sorted(where(early, optimal=[optimal]), key=share_after)
        shares = [100 * share_after(row) for row in runs]
        draw_run(axes, runs[len(runs) // 2])
        axes.set_title(title)
        panels[2, 2].hist(shares, range(0, 101, 5), density=True, histtype="step", label=title)
        table.append([title, len(runs), round(mean(shares), 1), sum(each < 5 for each in shares)])
    panels[2, 2].set(xlabel="% of later generations with R > 1", ylabel="density of runs")
    panels[2, 2].set_ymargin(0.25)
    panels[2, 2].autoscale(axis="y")
    panels[2, 2].legend()
    show("After the last gain", ("ending", "runs", "% with R > 1", "runs under 5 %"), table)
    lab.save(figure, "dual-sga.png")
