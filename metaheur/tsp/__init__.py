"""The travelling salesman problem: the model, its constraints and instance generators."""

from metaheur.tsp.candidate_rule import CandidateRule, candidates
from metaheur.tsp.model import TSP
from metaheur.tsp.scheduled import ScheduledTSP

__all__ = ["TSP", "CandidateRule", "ScheduledTSP", "candidates"]
