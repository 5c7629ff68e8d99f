"""A plugin framework for metaheuristics, with compiled kernels and a fast TSP solver."""

from metaheur import moves
from metaheur._batch import solve_many
from metaheur.components import (
    Acceptance,
    Component,
    Constructor,
    Crossover,
    LocalSearch,
    Method,
    Move,
    Perturbation,
    Reader,
    Replacement,
    Selection,
    Spec,
    component,
    parameter,
    slot,
)
from metaheur.components._combinators import adaptive, chain, choice, sequence
from metaheur.components.hookspecs import hookimpl
from metaheur.components.registry import disable, enable, register
from metaheur.custom import CustomProblem
from metaheur.errors import (
    InfeasibleError,
    InputError,
    MetaheurError,
    MetaheurWarning,
    PluginError,
    UnsupportedError,
)
from metaheur.experiments import compare
from metaheur.files import load, load_solution
from metaheur.problem import Problem, Solution
from metaheur.search import Result, Search, solve
from metaheur.tsp import TSP
from metaheur_kernels._moved import old_attributes
from metaheur_kernels.tour import Tour

__all__ = [
    "TSP",
    "Acceptance",
    "Component",
    "Constructor",
    "Crossover",
    "CustomProblem",
    "InfeasibleError",
    "InputError",
    "LocalSearch",
    "MetaheurError",
    "MetaheurWarning",
    "Method",
    "Move",
    "Perturbation",
    "PluginError",
    "Problem",
    "Reader",
    "Replacement",
    "Result",
    "Search",
    "Selection",
    "Solution",
    "Spec",
    "Tour",
    "UnsupportedError",
    "adaptive",
    "chain",
    "choice",
    "compare",
    "component",
    "disable",
    "enable",
    "hookimpl",
    "load",
    "load_solution",
    "moves",
    "parameter",
    "register",
    "sequence",
    "slot",
    "solve",
    "solve_many",
]

__getattr__ = old_attributes(__name__)
del old_attributes
