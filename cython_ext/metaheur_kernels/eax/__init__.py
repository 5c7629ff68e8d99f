"""The kernels of the edge assembly and partition crossovers."""

from metaheur_kernels.eax.assembly import EdgeAssembly

__all__ = ["EdgeAssembly"]
