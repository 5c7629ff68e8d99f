"""Pools that hand their jobs to others, and wait for futures."""

import collections
import concurrent.futures as futures
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from metaheur.parallel import _worker
from metaheur.parallel._jobs import Job, Outcome, Pool, never

#: A future, with its value or its exception.
Finished = tuple[Any, Any, BaseException | None]

POLL_SECONDS = 0.05


class RemotePool(Pool, ABC):
    """Keeps a window of jobs under way.

    A worker that dies may take several jobs with it, and there is no telling which one killed it.
    So each of them runs again alone, and only the guilty one fails.
    """

    borrowed = True
    #: How many jobs are handed out at a time.
    window: int

    def __init__(self) -> None:
        self._packed: dict[int, tuple[Any, str, bytes]] = {}

    @abstractmethod
    def submit(self, job: Job, insist: bool = False) -> Any:
        """Start a job and return its future. If `insist`, send its shared object along."""

    @abstractmethod
    def wait(self, running: Collection[Any]) -> list[Finished]:
        """Return the futures that have finished, after a short wait if there are none."""

    def is_loss(self, error: BaseException | None) -> bool:
        """Return whether a job ended with its worker's death, and can be tried again."""
        return False

    def recover(self) -> None:
        """Get ready for more jobs after a loss."""

    def pack(self, shared: Any) -> tuple[str, bytes]:
        """Return a key for a shared object, and its pickle."""
        if id(shared) not in self._packed:  # Keeping the object keeps its id from being reused.
            data = _worker.dumps(shared)
            self._packed[id(shared)] = (shared, hashlib.sha256(data).hexdigest(), data)
        return self._packed[id(shared)][1:]

    def run(self, jobs: Iterable[Job], give_up: Callable[[], bool] = never) -> Iterator[Outcome]:
        waiting = collections.deque(jobs)
        while waiting and not give_up():
            suspects: list[Job] = []
            yield from self._until_a_loss(waiting, suspects, give_up)
            lost = bool(suspects)
            for suspect in suspects:
                if lost:
                    self.recover()
                lost = False
                for outcome in self._until_a_loss(collections.deque([suspect]), None, give_up):
                    lost = self.is_loss(outcome[2])
                    yield outcome
            if lost:
                self.recover()

    def _until_a_loss(
        self,
        waiting: collections.deque[Job],
        suspects: list[Job] | None,
        give_up: Callable[[], bool],
    ) -> Iterator[Outcome]:
        """Run waiting jobs. Lost ones join the `suspects`, if given, and then no more start."""
        running: dict[Any, Job] = {}
        try:
            while (running or (waiting and not suspects)) and not give_up():
                while waiting and not suspects and len(running) < self.window:
                    job = waiting.popleft()
                    running[self.submit(job)] = job
                for future, value, error in self.wait(running):
                    job = running.pop(future)
                    if isinstance(error, _worker.NotHereError):
                        running[self.submit(job, insist=True)] = job
                    elif suspects is not None and self.is_loss(error):
                        suspects.append(job)
                    else:
                        yield job, value, error
        finally:
            for future in running:
                future.cancel()


class ExecutorPool(RemotePool):
    """An executor cannot address a worker, so a worker that lacks a shared object says so."""

    def __init__(self, executor: Any, workers: int) -> None:
        super().__init__()
        self.executor, self.workers, self.window = executor, workers, 2 * workers
        self.sent: collections.Counter[str] = collections.Counter()

    def submit(self, job: Job, insist: bool = False) -> Any:
        key, data = self.pack(job.shared)
        attach = insist or self.sent[key] < self.workers
        self.sent[key] += attach
        arguments = key, data if attach else None, _worker.pack_call(job)
        try:
            return self.executor.submit(_worker.call_with_kept, *arguments)
        except futures.BrokenExecutor as error:
            failed: futures.Future[Any] = futures.Future()
            failed.set_exception(error)
            return failed

    def wait(self, running: Collection[Any]) -> list[Finished]:
        done = futures.wait(running, POLL_SECONDS, futures.FIRST_COMPLETED).done
        return [_finished(future) for future in done]


def _finished(future: futures.Future[Any]) -> Finished:
    error = futures.CancelledError() if future.cancelled() else future.exception()
    return future, None if error else future.result(), error
