"""Stop on Ctrl-C or SIGTERM, and let nothing interrupt the saving afterwards."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextlib.contextmanager
def interruptible() -> Iterator[Callable[[], None]]:
    """Raise KeyboardInterrupt on the first of either signal. Call what it yields to stop that."""
    armed = True

    def disarm() -> None:
        nonlocal armed
        armed = False

    def handle(*_details: Any) -> None:
        if armed:
            disarm()
            raise KeyboardInterrupt

    in_charge = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handle) for number in _SIGNALS if in_charge}
    try:
        yield disarm
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
