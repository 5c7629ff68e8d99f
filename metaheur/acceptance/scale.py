"""The yardstick that lets one default suit instances of any size and unit."""

from metaheur.search import Search


def part_cost(search: Search) -> float:
    """Return the cost of an average part of the best solution: for a tour, its mean edge."""
    size: int = search.problem.size
    return abs(search.best_cost) / size if search.has_solution else 0.0


def remaining(search: Search) -> float:
    """Return the share of the budget that is left.

    Without a limit, the budget is taken to be ten iterations for each part of a solution.
    """
    used = search.progress
    if used is None:
        used = search.iterations / (10 * search.problem.size)
    return max(0.0, 1.0 - used)
