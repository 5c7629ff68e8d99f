"""Data structures that solutions and the search driver are made of."""
