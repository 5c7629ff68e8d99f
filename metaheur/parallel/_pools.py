"""Run jobs in this process, in local processes, on any executor or on a Dask cluster."""

import collections
import concurrent.futures as futures
import contextlib
import dataclasses
import hashlib
import os
import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from metaheur.components import number, registry
from metaheur.errors import InputError, MetaheurWarning

_CONNECT_SECONDS = 8
_KEPT_IN_A_WORKER = 8
_DASK_WINDOW = 2000


@dataclasses.dataclass(frozen=True, eq=False)
class Job:
    """The call `function(shared, argument)`. What many jobs share is sent to a worker once."""

    function: Callable[[Any, Any], Any]
    shared: Any
    argument: Any


#: A job, with what it returned, or else the exception that ended it.
Outcome = tuple[Job, Any, BaseException | None]


class Pool:
    """Runs jobs one after another in this process. `open_pool` also makes the parallel kinds."""

    def run(self, jobs: Iterable[Job]) -> Iterator[Outcome]:
        """Yield each job's outcome, once, in the order in which they finish."""
        for job in jobs:
            try:
                value = job.function(job.shared, job.argument)
            except Exception as error:
                yield job, None, error
            else:
                yield job, value, None


@contextlib.contextmanager
def open_pool(
    workers: int = 1, executor: Any = None, scheduler: str | None = None
) -> Iterator[Pool]:
    """Open `workers` local processes, or use an executor, a Dask client or a scheduler's address.

    What it opens, it closes; an executor or a client is left running.
    """
    workers = number("workers", workers, int, 1, 1024)
    if executor is not None and scheduler is not None:
        raise InputError("give an executor or a scheduler, not both")
    if scheduler is not None:
        with _connect(scheduler) as client:
            yield _DaskPool(client)
    elif hasattr(executor, "get_executor"):
        yield _DaskPool(executor)
    elif executor is not None:
        if not hasattr(executor, "submit"):
            raise InputError(f"expected a concurrent.futures.Executor, not {executor!r}")
        yield _ExecutorPool(executor, getattr(executor, "_max_workers", os.cpu_count() or 1))
    elif workers > 1:
        with contextlib.closing(_ProcessPool(workers)) as pool:
            yield pool
    else:
        yield Pool()


class _ExecutorPool(Pool):
    """An executor cannot address a worker, so a worker that lacks a shared object says so."""

    def __init__(self, executor: Any, workers: int) -> None:
        self.executor, self.workers, self.window = executor, workers, 2 * workers
        self.packed: dict[int, tuple[Any, str, bytes]] = {}
        self.sent: collections.Counter[str] = collections.Counter()

    def run(self, jobs: Iterable[Job]) -> Iterator[Outcome]:
        waiting = collections.deque(jobs)
        running: dict[futures.Future[Any], Job] = {}
        try:
            while waiting or running:
                while waiting and len(running) < self.window:
                    job = waiting.popleft()
                    running[self.submit(job, insist=False)] = job
                for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                    job = running.pop(future)
                    error = futures.CancelledError() if future.cancelled() else future.exception()
                    if isinstance(error, _NotHereError):
                        running[self.submit(job, insist=True)] = job
                    else:
                        yield job, None if error else future.result(), error
        finally:
            for future in running:
                future.cancel()

    def submit(self, job: Job, insist: bool) -> futures.Future[Any]:
        try:
            return self.start(job, insist)
        except futures.BrokenExecutor as error:
            failed: futures.Future[Any] = futures.Future()
            failed.set_exception(error)
            return failed

    def start(self, job: Job, insist: bool) -> futures.Future[Any]:
        key, data = self.pack(job.shared)
        attach = insist or self.sent[key] < self.workers
        self.sent[key] += attach
        future: futures.Future[Any] = self.executor.submit(
            _call_with_kept, key, data if attach else None, _pack_call(job)
        )
        return future

    def pack(self, shared: Any) -> tuple[str, bytes]:
        if id(shared) not in self.packed:  # Holding the object keeps its id from being reused.
            data = _dumps(shared)
            self.packed[id(shared)] = (shared, hashlib.sha256(data).hexdigest(), data)
        return self.packed[id(shared)][1:]


class _ProcessPool(_ExecutorPool):
    """Local processes. One that dies takes the others' jobs with it, so those run again."""

    def __init__(self, workers: int) -> None:
        super().__init__(_processes(workers), workers)

    def run(self, jobs: Iterable[Job]) -> Iterator[Outcome]:
        waiting = list(jobs)
        while waiting:
            lost = []
            for job, value, error in super().run(waiting):
                if isinstance(error, futures.BrokenExecutor):
                    lost.append(job)
                else:
                    yield job, value, error
            order = {job: index for index, job in enumerate(waiting)}
            lost.sort(key=order.__getitem__)
            # One of the first was under way at the crash. Alone, only the guilty one fails.
            suspects, waiting = lost[: self.window], lost[self.window :]
            broken = bool(lost)
            for suspect in suspects:
                if broken:
                    self.restart()
                (outcome,) = super().run([suspect])
                broken = isinstance(outcome[2], futures.BrokenExecutor)
                yield outcome
            if broken:
                self.restart()

    def restart(self) -> None:
        self.close()
        self.executor = _processes(self.workers)
        self.sent.clear()

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)


class _DaskPool(_ExecutorPool):
    """Dask moves a shared object to each worker that needs it, and reruns a dead worker's jobs."""

    def __init__(self, client: Any) -> None:
        super().__init__(client.get_executor(pure=False), 1)
        self.client, self.window = client, _DASK_WINDOW
        self.remote: dict[str, Any] = {}

    def start(self, job: Job, insist: bool) -> futures.Future[Any]:
        key, data = self.pack(job.shared)
        if key not in self.remote:
            # Unlike scattered data, a task's result comes back if its worker dies.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self.remote[key] = self.client.submit(pickle.loads, data, key=f"shared-{key}")
        future: futures.Future[Any] = self.executor.submit(_call, self.remote[key], _pack_call(job))
        return future


def _processes(workers: int) -> Any:
    import loky  # Unlike multiprocessing, it does not run the user's script again.

    return loky.ProcessPoolExecutor(workers, initializer=_follow_parent, initargs=(os.getpid(),))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: install with the extra "dask"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    if not client.nthreads():
        message = f"the scheduler has no workers; waiting for `dask worker {address}`"
        warnings.warn(message, MetaheurWarning, stacklevel=2)
    return client


def _dumps(value: Any) -> bytes:
    import cloudpickle  # It also takes functions and classes from scripts and notebooks.

    try:
        return bytes(cloudpickle.dumps(value))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"a problem or method cannot be sent to a worker: {error}") from None


def _pack_call(job: Job) -> bytes:
    return _dumps((job.function, job.argument, os.getpid(), registry.changes()))


# What follows runs in the workers.

_kept: dict[str, Any] = {}
_lock = threading.Lock()


class _NotHereError(Exception):
    pass


def _call(shared: Any, call: bytes) -> Any:
    function, argument, sender, plugin_changes = pickle.loads(call)
    if sender != os.getpid():
        with _lock:
            registry.adopt(plugin_changes)
    return function(shared, argument)


def _call_with_kept(key: str, data: bytes | None, call: bytes) -> Any:
    with _lock:
        if key not in _kept and data is None:
            raise _NotHereError
        _kept[key] = shared = _kept.pop(key) if key in _kept else pickle.loads(data or b"")
        if len(_kept) > _KEPT_IN_A_WORKER:
            del _kept[next(iter(_kept))]
    return _call(shared, call)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    import signal

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
