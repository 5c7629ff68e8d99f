"""The progress line that a search shows on a terminal."""

import threading
from typing import TextIO

from metaheur.components.hookspecs import hookimpl
from metaheur.search import Search

_REFRESH_SECONDS = 0.2
_CLEAR_LINE = "\r\x1b[K"


class ProgressLine:
    """Shows time, iterations and best cost. It has a thread, so it moves during long kernels."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._finished = threading.Event()
        self._thread: threading.Thread | None = None

    @hookimpl
    def metaheur_search_started(self, search: Search) -> None:
        self._thread = threading.Thread(target=self._show, args=(search,), daemon=True)
        self._thread.start()

    @hookimpl
    def metaheur_search_finished(self) -> None:
        self._finished.set()
        if self._thread is not None:
            self._thread.join()
        print(_CLEAR_LINE, end="", file=self._stream, flush=True)

    def _show(self, search: Search) -> None:
        while not self._finished.wait(_REFRESH_SECONDS):
            best = f"{search.best_cost:,.10g}" if search.has_solution else "none yet"
            line = f"{search.elapsed:.1f} s   {search.iterations:,} iterations   best {best}"
            print(_CLEAR_LINE + line, end="", file=self._stream, flush=True)
