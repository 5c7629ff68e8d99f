"""A plugin framework for metaheuristics, with compiled kernels and a fast TSP solver."""

from metaheur import moves
from metaheur.combinators import adaptive, chain, choice, sequence
from metaheur.components import Component, Spec, component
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
from metaheur.fields import parameter, slot
from metaheur.hookspecs import hookimpl
from metaheur.kinds import (
    Acceptance,
    Constructor,
    Crossover,
    LocalSearch,
    Method,
    Move,
    Perturbation,
    Reader,
    Replacement,
    Selection,
)
from metaheur.loading import load, load_solution
from metaheur.problem import Problem, Solution
from metaheur.registry import disable, enable, register
from metaheur.result import Result
from metaheur.search import Search
from metaheur.solving import solve
from metaheur.tsp import TSP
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
]
