"""The kernel of simulated annealing."""
