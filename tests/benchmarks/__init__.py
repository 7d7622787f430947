"""Reruns the papers' tables on real data: `pytest -m benchmark [-k NAME] [--write-docs]`."""
