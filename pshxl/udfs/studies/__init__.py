"""Worksheet functions that cost many variations of a site, or many sites. Importing a module registers its own."""

from pshxl.udfs.studies import screen, site

__all__ = ["screen", "site"]
