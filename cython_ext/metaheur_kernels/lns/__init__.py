"""The kernels of large neighbourhood search: its destroy and repair operators."""
