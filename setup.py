"""Builds the Cython kernels; everything else is declared in pyproject.toml."""

import os

from Cython.Build import cythonize
from setuptools import setup

kernels = cythonize("bsnlp/**/*.pyx", language_level=3, build_dir="build")
if os.name != "nt":
    for kernel in kernels:
        # Debug symbols would take a third of the build's time and most of the kernels' size.
        kernel.extra_compile_args = [*kernel.extra_compile_args, "-g0"]

setup(ext_modules=kernels, options={"build_ext": {"parallel": os.cpu_count() or 1}})
