"""Pack a job for a worker, and run it there."""

import os
import pickle
import threading
from typing import Any

from metaheur.components import registry
from metaheur.errors import InputError
from metaheur.parallel._jobs import Job

_MOST_KEPT = 8

_kept: dict[str, Any] = {}
_lock = threading.Lock()


class NotHereError(Exception):
    """The worker lacks the job's shared object."""


def dumps(value: Any) -> bytes:
    """Pickle `value`, also if it has functions and classes from a script or a notebook."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(value))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"a problem or method cannot be sent to a worker: {error}") from None


def pack_call(job: Job) -> bytes:
    """Return all of a job but its shared object, with the plugins that the user has changed."""
    return dumps((job.function, job.argument, os.getpid(), registry.changes()))


def call(shared: Any, packed: bytes) -> Any:
    """Run a job."""
    function, argument, sender, plugin_changes = pickle.loads(packed)
    if sender != os.getpid():
        with _lock:
            registry.adopt(plugin_changes)
    return function(shared, argument)


def call_with_kept(key: str, data: bytes | None, packed: bytes) -> Any:
    """Run a job on the shared object that is kept under `key`, or else is in `data`."""
    with _lock:
        if key not in _kept and data is None:
            raise NotHereError
        _kept[key] = shared = _kept.pop(key) if key in _kept else pickle.loads(data or b"")
        if len(_kept) > _MOST_KEPT:
            del _kept[next(iter(_kept))]
    return call(shared, packed)
