"""Kernels for a user's own problem, whose solutions are vectors of whole numbers.

`function` calls the user's code, `solution` keeps a vector and its cost, `moves` samples and scans
its neighbours, and `operators` and `crossovers` are what the components bind to.
"""
