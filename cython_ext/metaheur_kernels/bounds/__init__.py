"""Relaxations of the TSP, which give lower bounds and rank edges."""
