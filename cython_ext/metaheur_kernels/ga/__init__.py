"""The kernels of the plain genetic algorithm."""
