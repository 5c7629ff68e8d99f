"""Cells, headings, units and times, from files and from Python objects. It knows no problem.

`opening` decodes a file to a table of cells, and `objects` a DataFrame or a mapping. `Rules` sorts
its columns by the `ROLES` that their headings name, and warns of those that nobody uses. `Timing`
puts all the times of a problem into one unit.
"""

from metaheur.tables._labels import is_many, per_stop
from metaheur.tables._roles import ROLES, Role
from metaheur.tables._rules import Rules
from metaheur.tables._table import warn
from metaheur.tables._timing import METRES, Timing

__all__ = ["METRES", "ROLES", "Role", "Rules", "Timing", "is_many", "per_stop", "warn"]
