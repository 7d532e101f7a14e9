"""Worksheet functions that run a plant against prices or a load. Importing a module registers its own."""

from pshxl.udfs.market import dispatch, peak_shaving

__all__ = ["dispatch", "peak_shaving"]
