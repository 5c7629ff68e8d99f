"""Printing that outlives its reader, as in `metaheur solve FILE --plot route.png | head -1`."""

import os
import sys
from typing import TextIO


def say(text: object) -> None:
    """Print a line of the answer."""
    _print(text, sys.stdout)


def complain(message: object) -> None:
    """Print an error or a warning."""
    _print(f"metaheur: {message}", sys.stderr)


def _print(text: object, stream: TextIO) -> None:
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:
        # The reader has left, but the command may have files to write yet. What is still in the
        # buffer needs somewhere to go too, or Python would fail on it at exit.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
