from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

import metaheur_kernels

kernel = Extension(
    "metaheur_example.kernel",
    ["metaheur_example/kernel.pyx"],
    language="c++",
    extra_compile_args=["-std=c++17"],
)
setup(
    ext_modules=cythonize(
        kernel, build_dir="build", include_path=[str(Path(metaheur_kernels.__file__).parents[1])]
    )
)
