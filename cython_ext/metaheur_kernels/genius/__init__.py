"""The kernels of GENI and US: generalised insertion and removal of cities."""

from metaheur_kernels.genius.geni_us import Unstringing, geni

__all__ = ["Unstringing", "geni"]
