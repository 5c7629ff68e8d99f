"""A pool of local processes."""

import concurrent.futures as futures
import multiprocessing
import os
import signal
import threading
import time
from typing import Any

from metaheur.parallel._executors import ExecutorPool


class ProcessPool(ExecutorPool):
    """Local processes; or threads, in a daemon such as a Dask worker, which may not start any."""

    borrowed = False

    def __init__(self, workers: int) -> None:
        super().__init__(_start(workers), workers)

    def is_loss(self, error: BaseException | None) -> bool:
        return isinstance(error, futures.BrokenExecutor)

    def recover(self) -> None:
        self.close()
        self.executor = _start(self.workers)
        self.sent.clear()

    def close(self) -> None:
        """End the workers, without waiting for their jobs."""
        if isinstance(self.executor, futures.ThreadPoolExecutor):
            self.executor.shutdown(wait=False, cancel_futures=True)
        else:
            self.executor.shutdown(kill_workers=True)


def _start(workers: int) -> Any:
    if multiprocessing.current_process().daemon:
        return futures.ThreadPoolExecutor(workers)
    import loky  # Unlike multiprocessing, it does not run the user's script again.

    return loky.ProcessPoolExecutor(workers, initializer=_follow_parent, initargs=(os.getpid(),))


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
