"""The worksheet functions, as plain functions that take and return numbers, text and lists of rows.

Only the `PSH_` names are public. Each module here registers its own in `registry`.
"""

import pkgutil
from importlib import import_module

from pshxl.udfs.registry import FUNCTIONS

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

globals().update({name: entry.run for name, entry in FUNCTIONS.items()})
__all__ = sorted(FUNCTIONS)
