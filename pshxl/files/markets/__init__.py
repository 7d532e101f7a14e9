"""Market operators' downloads, and plain tables, as one table of prices or of load."""

from pshxl.files.markets.join import Imported, import_series
from pshxl.files.markets.pieces import Choices

__all__ = ["Choices", "Imported", "import_series"]
