"""Benchmarks of permutation, binary and integer problems."""
