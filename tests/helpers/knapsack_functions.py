"""Functions for other processes, which cannot import a module of tests."""


def profit(chosen, value, weight):
    total = 0
    for i in range(len(chosen)):
        total += chosen[i] * value[i]
    return total


def excess(chosen, value, weight):
    return max(0, chosen @ weight - 100)
