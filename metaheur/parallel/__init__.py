"""One interface to other processes: local ones, any executor, or a Dask cluster."""

from metaheur.parallel._pools import Job, Outcome, Pool, open_pool

__all__ = ["Job", "Outcome", "Pool", "open_pool"]
