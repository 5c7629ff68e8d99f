"""The compiled kernels of metaheur.

Each module has a ``.pxd`` file, which is its commented interface for ``cimport``, and a
``.pyi`` file for Python callers. Python entry points check their arguments; ``cdef``
functions trust theirs.
"""
