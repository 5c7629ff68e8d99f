"""Run what an experiment's folder still lacks."""

import dataclasses
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from metaheur.components import number
from metaheur.errors import InputError, UnsupportedError
from metaheur.experiments import plan
from metaheur.experiments.comparison import Comparison
from metaheur.experiments.digest import digest
from metaheur.experiments.statistics import target_for
from metaheur.experiments.store import Run, Store
from metaheur.parallel import Job, Pool, open_pool
from metaheur.problem import Problem
from metaheur.search import fit_method, solve

_KEY_LENGTH = 32


def compare(
    instances: Any,
    methods: Any,
    *,
    seeds: int | Iterable[int] = 10,
    time_limit: float | Callable[[Any], float] | None = None,
    iterations: int | Callable[[Any], int] | None = None,
    output: str | os.PathLike[str] | None = None,
    optima: str | os.PathLike[str] | Mapping[str, float] | None = None,
    target_gap: float = 0.0,
    stop_at_target: bool = False,
    workers: int = 1,
    executor: Any = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Run every method on every instance with every seed, and return the comparison.

    `instances` are paths or problems. `methods` are whatever `solve` takes, or dicts such as
    `{"method": "ils", "local_search": "or-opt"}`. Either may be a list, or a dict by label.
    A number of `seeds` means 1 up to it. A limit may be a function of the problem.

    Each run is stored in the folder `output` as it ends, and is not run again. A run that fails
    is recorded, and the rest go on: see `Comparison.failures`.

    `optima` is a CSV file with the columns name and optimum, or a dict. A run hits the target if
    it comes within `target_gap` percent of the optimum; `stop_at_target` ends it there.

    Runs go to `workers` local processes, to an `executor` (or Dask client), or to the Dask
    `scheduler` at an address. `progress` shows a bar; by default, only on a terminal.
    """
    problems, variants = plan.instances_of(instances), plan.variants_of(methods)
    seed_list = plan.seeds_of(seeds)
    if not (problems and variants and seed_list):
        raise InputError("an experiment needs at least one instance, one method and one seed")
    known = dict(
        optima if isinstance(optima, Mapping) else plan.read_optima(optima) if optima else {}
    )
    target_gap = number("target_gap", target_gap, float, 0)
    planned: list[Job] = []
    for label, problem in problems.items():
        limits = _limits(problem, time_limit, iterations)
        if stop_at_target:
            if label not in known:
                raise InputError(f"to stop at the target, optima must have an entry for {label}")
            limits["target"] = target_for(known[label], target_gap)
        planned += _jobs(label, problem, variants, seed_list, limits)

    store = None if output is None else Store(Path(output))
    jobs = {job.argument[0].key: job for job in planned}  # Two labels may name the same run.
    done = {key: run for key in jobs if store and (run := store.find(key)) and not run.error}
    missing = [job for key, job in jobs.items() if key not in done]
    if missing:
        with open_pool(workers, executor, scheduler) as pool:
            for run in _with_bar(_outcomes(pool, missing), len(done), len(jobs), progress):
                done[run.key] = run
                if store:
                    store.save(run)
    runs = [
        dataclasses.replace(done[blank.key], instance=blank.instance, method=blank.method)
        for blank in (job.argument[0] for job in planned)
    ]
    return Comparison(runs, known, target_gap)


def _limits(problem: Problem, time_limit: Any, iterations: Any) -> dict[str, Any]:
    given = {"time_limit": (time_limit, float), "iterations": (iterations, int)}
    return {
        key: number(key, value(problem) if callable(value) else value, kind, 0)
        for key, (value, kind) in given.items()
        if value is not None
    }


def _jobs(
    instance: str,
    problem: Problem,
    variants: Mapping[str, plan.Variant],
    seeds: list[int],
    limits: dict[str, Any],
) -> list[Job]:
    instance_digest, package = digest(problem), version("metaheur")
    fitted: dict[str, Any] = {}
    for label, variant in variants.items():
        try:
            fitted[label] = fit_method(variant.method, problem, variant.settings)
        except UnsupportedError as refusal:  # It fails its runs, and leaves the others theirs.
            fitted[label] = refusal
    described = {
        label: (digest(method), {} if isinstance(method, Exception) else method.describe())
        for label, method in fitted.items()
    }
    # Seed by seed, so that noise and an interruption fall on all methods alike.
    blanks = (
        Run(
            key=digest([instance_digest, method_digest, limits, seed])[:_KEY_LENGTH],
            instance=instance,
            instance_digest=instance_digest,
            method=label,
            parameters=parameters,
            limits=limits,
            seed=seed,
            package_version=package,
        )
        for seed in seeds
        for label, (method_digest, parameters) in described.items()
    )
    return [Job(_execute, problem, (blank, fitted[blank.method])) for blank in blanks]


def _execute(problem: Problem, argument: tuple[Run, Any]) -> Run:
    blank, method = argument
    try:
        if isinstance(method, Exception):
            raise method
        result = solve(problem, method, seed=blank.seed, **blank.limits)
    except Exception as error:  # Caught here, as an exception may not survive the way back.
        return _failed(blank, error)
    book = result.logbook
    return dataclasses.replace(
        blank,
        cost=result.cost,
        solution=result.solution,
        seconds=result.seconds,
        iterations=result.iterations,
        stopped=result.stopped,
        history=[list(improvement) for improvement in result.history],
        logbook={column: book.select(column) for column in book[0]} if book else None,
    )


def _failed(blank: Run, error: BaseException) -> Run:
    return dataclasses.replace(blank, error=f"{type(error).__name__}: {error}")


def _outcomes(pool: Pool, jobs: list[Job]) -> Iterator[Run]:
    for job, run, error in pool.run(jobs):
        yield run if error is None else _failed(job.argument[0], error)


def _with_bar(runs: Iterator[Run], done: int, total: int, show: bool | None) -> Iterable[Run]:
    if not (sys.stderr.isatty() if show is None else show):
        return runs
    from tqdm import tqdm

    return tqdm(runs, initial=done, total=total, unit="run", leave=False)
