"""The compiled kernels of metaheur.

The modules at this level are what plugins ``cimport``. The packages hold the machinery that they
share, and the kernels of each bundled plugin under that plugin's name.

A ``.pxd`` file is a module's commented interface for ``cimport``, and a ``.pyi`` file is for
Python callers. Python entry points check their arguments; ``cdef`` functions trust theirs.
"""

from metaheur_kernels import _bundles, _moved

_moved.install()
_bundles.install()
__getattr__ = _moved.old_attributes(__name__)
