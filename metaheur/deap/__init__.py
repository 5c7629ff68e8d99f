"""The bridge to DEAP: our methods on its toolboxes, and our operators in yours."""

from metaheur.deap.individual import Fitness, Individual
from metaheur.deap.operators import Operators
from metaheur.deap.population import PopulationMethod, evaluate, record, record_costs, toolbox
from metaheur.deap.toolboxes import Toolbox

__all__ = [
    "Fitness",
    "Individual",
    "Operators",
    "PopulationMethod",
    "Toolbox",
    "evaluate",
    "record",
    "record_costs",
    "toolbox",
]
