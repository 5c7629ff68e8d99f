"""Time windows, service times and precedence: their data, their checks and their columns.

The problem that has them is `metaheur.tsp.ScheduledTSP`. The TSP's model builds on this package,
so nothing here imports it.
"""

from metaheur.tsp.scheduling.timetable import Schedule, Timetable, Visit

__all__ = ["Schedule", "Timetable", "Visit"]
