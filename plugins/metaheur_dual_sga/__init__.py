"""The dual simple genetic algorithm."""
