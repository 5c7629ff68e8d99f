"""The kernels of the dual simple genetic algorithm."""
