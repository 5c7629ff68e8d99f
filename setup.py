"""Compile the kernels. Everything else about the package is in pyproject.toml.

Set METAHEUR_CHECKED=1 for a slower build that checks every index.
"""

import gc
import os
import runpy
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CHECKED = os.environ.get("METAHEUR_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/release"
_OPTIMISED = ["-O2", "-ftree-vectorize"]
_COMMON_HEADERS = "Python.h algorithm atomic cmath ios new stdexcept typeinfo utility vector"
# Cython's inlined shortcuts into the interpreter are slow to compile, and no hot loop needs them.
# Those for the thread state must stay: generators crash without them.
_SHORTCUTS = "UNPACK_METHODS USE_PYLIST_INTERNALS USE_PYLONG_INTERNALS USE_UNICODE_INTERNALS"
JOBS = os.cpu_count() or 1
KERNELS = Path("cython_ext/metaheur_kernels")
# Cython's own support code goes into this module once, instead of into every kernel.
SUPPORT = "metaheur_kernels.structures._cython_support"


def compiler_flags() -> list[str]:
    """Return portable flags under which every machine computes the same distances."""
    if sys.platform == "win32":
        return ["/std:c++17", "/O2"]
    flags = ["-std=c++17", "-g0", "-fno-math-errno", "-ffp-contract=off"]
    flags += [f"-DCYTHON_{shortcut}=0" for shortcut in _SHORTCUTS.split()]
    return [*flags, "-O0", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else [*flags, *_OPTIMISED]


def extensions() -> list[Extension]:
    """Return one extension for each .pyx file, and one for the support code."""
    flags = compiler_flags()
    kernels = [
        Extension(
            ".".join(source.relative_to(KERNELS.parent).with_suffix("").parts),
            [source.as_posix()],
            language="c++",
            extra_compile_args=flags,
        )
        for source in sorted(KERNELS.rglob("*.pyx"))
    ]
    # Cython writes this source itself, and refuses to be told its language.
    support = Extension(SUPPORT, [f"{SUPPORT.replace('.', '/')}.cpp"], extra_compile_args=flags)
    return [support, *kernels]


class BuildKernels(build_ext):
    """Runs Cython only when kernels are built, and not for metadata or an sdist."""

    def run(self) -> None:
        """Translate the sources to C++, and compile that."""
        # Cython's syntax trees live long, and collecting often would take a third of its time.
        gc.set_threshold(100_000)
        translated = cythonize(
            self.extensions,
            build_dir=BUILD,
            include_path=["cython_ext"],
            nthreads=JOBS,
            shared_utility_qualified_name=SUPPORT,
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
            },
        )
        for extension, result in zip(self.extensions, translated, strict=True):
            extension.sources, extension.depends = result.sources, result.depends
        super().run()

    def build_extensions(self) -> None:
        """Parse the headers that every kernel includes once, which saves a second for each."""
        if self.compiler.compiler_type == "unix":
            header = Path(self.build_temp, "common.h")
            if not header.exists():
                self._precompile(header)
            for extension in self.extensions:
                extension.extra_compile_args = [*compiler_flags(), "-include", str(header)]
        super().build_extensions()

    def _precompile(self, header: Path) -> None:
        header.parent.mkdir(parents=True, exist_ok=True)
        includes = "".join(f"#include <{name}>\n" for name in _COMMON_HEADERS.split())
        header.write_text(f"#define PY_SSIZE_T_CLEAN\n{includes}")
        command = [*self.compiler.compiler_so_cxx, *compiler_flags()]
        command += [f"-I{folder}" for folder in self.include_dirs]
        # If this fails, the compiler reads the plain header.
        subprocess.run([*command, "-x", "c++-header", header, "-o", f"{header}.gch"], check=False)


class BuildWithOldPaths(build_py):
    """Keeps the `cimport` paths of released kernels that have moved."""

    def run(self) -> None:
        """Copy the sources, and write a .pxd at each old path that forwards to the new one."""
        super().run()
        for old, new in runpy.run_path(str(KERNELS / "_moved.py"))["MOVED"].items():
            if KERNELS.parent.joinpath(*new.split(".")).with_suffix(".pxd").exists():
                forward = Path(self.build_lib, *old.split(".")).with_suffix(".pxd")
                forward.parent.mkdir(parents=True, exist_ok=True)
                forward.write_text(f"from {new} cimport *\n")


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildKernels, "build_py": BuildWithOldPaths},
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": JOBS}},
    )
