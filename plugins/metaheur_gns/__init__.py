"""Genetic Neighborhood Search."""
