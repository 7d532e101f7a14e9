"""Worksheet functions that cost many variations of a site, or many sites. Importing a module registers its own."""

from pshxl.udfs.studies import compare, monte_carlo, optimize, populations, screen, site, tornado

__all__ = ["compare", "monte_carlo", "optimize", "populations", "screen", "site", "tornado"]
