"""Watch a search: a progress bar, or calls to the user's function."""

import sys
import threading
from collections.abc import Callable
from typing import Any, TextIO

import numpy as np

from metaheur.components.hookspecs import hookimpl
from metaheur.search._budget import run_paced
from metaheur.search._driver import Search

_REFRESH_SECONDS = 0.2
_CALL_SECONDS = 0.1


def watch(search: Search, function: Callable[[Search], object]) -> None:
    """Call `function(search)` between iterations, and stop the search if it returns True."""

    def call() -> None:
        reply = function(search)
        # Only a truth value counts: a function that ends in `file.write` returns a number.
        if isinstance(reply, bool | np.bool_) and reply:
            search.stop()

    search._every(lambda: run_paced(call, _CALL_SECONDS, ratio=1))


class ProgressBar:
    """A listener that shows the budget used, the iterations and the best cost.

    It has a thread, so it moves during long kernels. Unless `leave` is set, it clears itself.
    """

    def __init__(self, stream: TextIO | None = None, leave: bool = False) -> None:
        self._stream, self._leave = stream or sys.stderr, leave
        self._finished = threading.Event()
        self._thread: threading.Thread | None = None
        self._bar: Any = None
        self._share: Callable[[], float | None] = lambda: None

    @hookimpl
    def metaheur_search_started(self, search: Search) -> None:
        self._share = search._gauge()
        self._thread = threading.Thread(target=self._keep_showing, args=(search,), daemon=True)
        self._thread.start()

    @hookimpl
    def metaheur_search_finished(self, search: Search) -> None:
        self._finished.set()
        if self._thread is not None:
            self._thread.join()
        if self._leave:
            self._show(search)
        if self._bar is not None:
            self._bar.close()

    def _keep_showing(self, search: Search) -> None:
        while not self._finished.wait(_REFRESH_SECONDS):
            self._show(search)

    def _show(self, search: Search) -> None:
        share = self._share()
        if self._bar is None:
            self._bar = new_bar(
                total=None if share is None else 1.0,
                bar_format="{desc}" if share is None else "{percentage:3.0f} % |{bar:20}| {desc}",
                file=self._stream,
                leave=self._leave,
            )
        best = search.problem.to_user_cost(search.best_cost)
        self._bar.n = share or 0
        self._bar.set_description_str(
            f"{search.elapsed:.1f} s   {search.iterations:,} iterations   "
            f"best {f'{best:,.10g}' if search.has_solution else 'none yet'}"
        )


def new_bar(**options: Any) -> Any:
    """Return a tqdm bar: a widget in a notebook that can show one, and text elsewhere."""
    if "ipywidgets" in sys.modules:
        from tqdm.auto import tqdm as anywhere

        return anywhere(**options)
    from tqdm import tqdm

    return tqdm(**options)
