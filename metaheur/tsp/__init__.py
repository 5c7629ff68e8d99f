"""The travelling salesman problem: the model, its constraints and instance generators."""

from metaheur.tsp.candidate_rule import CandidateRule, candidates
from metaheur.tsp.model import TSP
from metaheur.tsp.scheduled import ScheduledTSP
from metaheur_kernels._moved import old_attributes as _old_attributes

__all__ = ["TSP", "CandidateRule", "ScheduledTSP", "candidates"]

__getattr__ = _old_attributes(__name__)
