"""Keep the output file current during a search, so that a killed run leaves its best behind."""

import functools
import threading
import warnings
from pathlib import Path
from typing import Any

from metaheur.components import Spec
from metaheur.components.hookspecs import hookimpl
from metaheur.errors import InfeasibleError, InputError, MetaheurWarning
from metaheur.search import Search
from metaheur.search._budget import run_paced

_LEAST_PAUSE = 0.25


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
            if self._latest is not written:
                written = self._latest
                pause = run_paced(functools.partial(self._write, search, written), _LEAST_PAUSE)

    def _write(self, search: Search, solution: Any) -> None:
        try:
            search.result_for(solution, self._method, "interrupted").save(self._path)
        except InfeasibleError:
            pass
        except (OSError, InputError) as error:
            warnings.warn(f"the route so far is not saved: {error}", MetaheurWarning, 1)
