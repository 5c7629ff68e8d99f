"""The kernels of Genetic Neighborhood Search."""

from metaheur_kernels.gns.sequence_ga import SequenceGA

__all__ = ["SequenceGA"]
