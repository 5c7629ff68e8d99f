"""Genetic iterated local search."""
