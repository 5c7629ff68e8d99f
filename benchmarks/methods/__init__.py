"""Benchmarks of the standard methods: annealing, tabu search and large neighbourhood search."""
