"""Descents on a tour: 2-opt, Or-opt, 3-opt and Lin-Kernighan, and the steps they are made of."""

from metaheur_kernels.local_search.k_opt import OrOpt, ThreeOpt, TwoOpt

__all__ = ["OrOpt", "ThreeOpt", "TwoOpt"]
