"""Cost and value pumped storage hydropower. The public API is `pshxl.udfs` and `pshxl.InputError`."""

from pshxl.errors import InputError

__all__ = ["InputError", "__version__"]
__version__ = "0.1.0"
