"""One interface to other processes: local ones, any executor, or a Dask cluster.

`open_pool` gives a `Pool`, which runs `Job`s. Each kind of pool has a module, and `_worker` has
what runs at the other end.
"""

from metaheur.parallel._jobs import Job, Outcome, Pool
from metaheur.parallel._pools import open_pool

__all__ = ["Job", "Outcome", "Pool", "open_pool"]
