"""Keep the output file current during a search, so that a killed run leaves its best behind."""

import threading
import time
import warnings
from pathlib import Path
from typing import Any

from metaheur.components import Spec
from metaheur.components.hookspecs import hookimpl
from metaheur.errors import InfeasibleError, InputError, MetaheurWarning
from metaheur.search import Search

_LEAST_PAUSE = 0.25
# The pause after a write is this many times as long as the write, so the search hardly slows.
_PAUSE_RATIO = 30


class Autosave:
    """Writes each new best from a thread, so that the last is not kept waiting for another."""

    def __init__(self, path: Path, method: Spec) -> None:
        self._path, self._method = path, method
        self._latest: Any = None
        self._finished = threading.Event()
        self._thread: threading.Thread | None = None

    @hookimpl
    def metaheur_search_started(self, search: Search) -> None:
        self._thread = threading.Thread(target=self._keep_current, args=(search,), daemon=True)
        self._thread.start()

    @hookimpl
    def metaheur_best_improved(self, search: Search) -> None:
        self._latest = search.best()

    @hookimpl
    def metaheur_search_finished(self) -> None:
        self._finished.set()
        if self._thread is not None:
            self._thread.join()

    def _keep_current(self, search: Search) -> None:
        written, pause = None, _LEAST_PAUSE
        while not self._finished.wait(pause):
            solution, began = self._latest, time.monotonic()
            if solution is written:
                continue
            try:
                search.result_for(solution, self._method, "interrupted").save(self._path)
            except InfeasibleError:
                pass
            except (OSError, InputError) as error:
                warnings.warn(f"the route so far is not saved: {error}", MetaheurWarning, 1)
            written, pause = solution, max(_LEAST_PAUSE, _PAUSE_RATIO * (time.monotonic() - began))
