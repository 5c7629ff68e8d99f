"""Compile the kernels. Everything else about the package is in pyproject.toml.

Set METAHEUR_CHECKED=1 for a slower build that checks every index.
"""

import gc
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("METAHEUR_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/release"
_OPTIMISED = ["-O2", "-ftree-vectorize"]
JOBS = os.cpu_count() or 1


def compiler_flags() -> list[str]:
    """Return portable flags under which every machine computes the same distances."""
    if sys.platform == "win32":
        return ["/std:c++17", "/O2"]
    flags = ["-std=c++17", "-g0", "-fno-math-errno", "-ffp-contract=off"]
    return [*flags, "-O0", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else [*flags, *_OPTIMISED]


def extensions() -> list[Extension]:
    """Return one extension for each .pyx file."""
    return [
        Extension(
            f"metaheur_kernels.{source.stem}",
            [source.as_posix()],
            language="c++",
            extra_compile_args=compiler_flags(),
        )
        for source in sorted(Path("cython_ext/metaheur_kernels").glob("*.pyx"))
    ]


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


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": JOBS}},
    )
