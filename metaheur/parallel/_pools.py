"""Choose the kind of pool."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any

from metaheur.components import number
from metaheur.errors import InputError
from metaheur.parallel._jobs import Pool


@contextlib.contextmanager
def open_pool(
    workers: int = 1, executor: Any = None, scheduler: str | None = None
) -> Iterator[Pool]:
    """Open `workers` local processes, or use an executor, a Dask client or a scheduler's address.

    What it opens, it closes; an executor or a client is left running.
    """
    # Plugins import this module at every start, and few runs need these.
    from metaheur.parallel import _dask, _executors, _processes

    workers = number("workers", workers, int, 1, 1024)
    if executor is not None and scheduler is not None:
        raise InputError("give an executor or a scheduler, not both")
    if scheduler is not None:
        with _dask.connect(scheduler) as client, contextlib.closing(_dask.DaskPool(client)) as pool:
            yield pool
    elif (client := _dask.client_of(executor)) is not None:
        with contextlib.closing(_dask.DaskPool(client)) as pool:
            yield pool
    elif executor is not None:
        if not hasattr(executor, "submit"):
            raise InputError(f"expected a concurrent.futures.Executor, not {executor!r}")
        count = getattr(executor, "_max_workers", os.cpu_count() or 1)
        yield _executors.ExecutorPool(executor, count)
    elif workers > 1:
        with contextlib.closing(_processes.ProcessPool(workers)) as processes:
            yield processes
    else:
        yield Pool()
