"""The kernels of the p-median problem."""
