"""Distances between cities, and queries for the nearest ones."""
