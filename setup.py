"""Builds the Cython kernels; everything else is declared in pyproject.toml."""

from Cython.Build import cythonize
from setuptools import setup

setup(ext_modules=cythonize("bsnlp/**/*.pyx", language_level=3, build_dir="build"))
