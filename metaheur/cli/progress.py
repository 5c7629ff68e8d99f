"""The released name of the progress bar."""

from metaheur.search._progress import ProgressBar as ProgressLine

__all__ = ["ProgressLine"]
