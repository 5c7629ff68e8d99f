"""The memetic algorithm with distance-preserving crossover."""
