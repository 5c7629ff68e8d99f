"""Writes the Cython source of a bundle of kernels, for setup.py.

A bundle includes a copy of each kernel's files, less the lines that import from one another. The
copies keep their names and line numbers, so an error can be looked up in the original.
"""

import ast
import re
from collections.abc import Sequence
from pathlib import Path

SOURCES = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (?P<module>[\w.]+) c?import (\([^)]*\)|.*)", re.MULTILINE)
_DOCSTRING = re.compile(r'""".*?"""', re.DOTALL)
_EXTENSION_TYPE = re.compile(r"^cdef class (\w+)", re.MULTILINE)
_ENUM = re.compile(r"^cpdef enum (\w+)", re.MULTILINE)
_PYTHON_NAME = re.compile(r"^(?:def |class |cpdef .*?\b(?=\w+\()|(?=\w+ = ))(\w+)", re.MULTILINE)
# Releasing a reference by a call, and not inline at thousands of places, saves a tenth of the time
# to compile. Hot loops hold no references.
_RELEASE_BY_CALL = '''
cdef extern from *:
    """
    #undef Py_DECREF
    #undef Py_XDECREF
    #define Py_DECREF(object) Py_DecRef((PyObject*)(object))
    #define Py_XDECREF(object) Py_DecRef((PyObject*)(object))
    """
'''
# Cython's error handling makes a small function look large, and GCC would not inline it.
_HEED_INLINE = '''
cdef extern from *:
    """
    #if defined(__GNUC__) && defined(__OPTIMIZE__)
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    #endif
    """
'''


def write_bundle(bundle: str, kernels: Sequence[str], folder: Path) -> Path:
    """Write the .pxd and the .pyx file of `bundle` below `folder`, and return the second."""
    source = _path(folder, bundle, ".pyx")
    declarations = _include(kernels, ".pxd", source.with_suffix(""))
    definitions = [_RELEASE_BY_CALL, _HEED_INLINE]
    definitions += _include(kernels, ".pyx", source.with_suffix(""))
    definitions += ["from cpython.object cimport PyTypeObject", "CONTENTS = {}"]
    for kernel in kernels:
        definitions += _contents_of(kernel)
    _update(source.with_suffix(".pxd"), "\n".join(declarations) + "\n")
    _update(source, "\n".join(definitions) + "\n")
    return source


def _include(kernels: Sequence[str], suffix: str, copies: Path) -> list[str]:
    """Copy the kernels' files of one kind, and return the lines that include them."""

    def unless_bundled(statement: re.Match[str]) -> str:
        return "\n" * statement[0].count("\n") if statement["module"] in kernels else statement[0]

    lines = []
    for kernel in kernels:
        if text := _read(kernel, suffix):
            copy = _path(copies, kernel.partition(".")[2], suffix)
            _update(copy, _IMPORT.sub(unless_bundled, text))
            lines.append(f'include "{copy.relative_to(copies.parent).as_posix()}"')
    return lines


def _contents_of(kernel: str) -> list[str]:
    """Return the code that says which of the bundle's names are those of `kernel`."""
    text = _read(kernel, ".pyx")
    docstring = ast.literal_eval(found[0]) if (found := _DOCSTRING.match(text)) else None
    types = _EXTENSION_TYPE.findall(text)
    enums = _ENUM.findall(_read(kernel, ".pxd"))
    names = " ".join(types + enums + _PYTHON_NAME.findall(text))
    # Pickles and messages name a type's module, and should not depend on how it was bundled.
    renamings = [f'(<PyTypeObject*>{name}).tp_name = "{kernel}.{name}"' for name in types]
    return [f"CONTENTS[{kernel!r}] = {docstring!r}, {names!r}", *renamings]


def _path(folder: Path, module: str, suffix: str) -> Path:
    return folder.joinpath(*module.split(".")).with_suffix(suffix)


def _read(kernel: str, suffix: str) -> str:
    path = _path(SOURCES, kernel, suffix)
    return path.read_text("utf-8") if path.exists() else ""


def _update(path: Path, text: str) -> None:
    """Leave an unchanged file alone, so that its bundle is not compiled again."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
