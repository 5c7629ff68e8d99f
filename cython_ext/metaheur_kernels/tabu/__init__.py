"""The kernel of tabu search."""
