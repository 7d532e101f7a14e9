"""Moving a sum between dollar years."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pshxl.models.findings import Array


@dataclass(frozen=True)
class PriceIndex:
    name: str
    levels: Mapping[int, float]

    @property
    def first_year(self) -> int:
        return min(self.levels)

    @property
    def last_year(self) -> int:
        return max(self.levels)

    def level(self, year: Array, rate: Array | None = None) -> Array:
        """The index in `year`. Beyond its ends it moves at `rate` a year; with no rate, or in a gap, it is NaN."""
        known = np.array([self.levels.get(y, np.nan) for y in range(self.first_year, self.last_year + 1)])
        nearest = np.clip(np.nan_to_num(year), self.first_year, self.last_year).astype(int)
        growth = np.nan if rate is None else 1 + np.asarray(rate, dtype=float)
        return known[nearest - self.first_year] * growth ** (year - nearest)

    def factor(self, from_year: Array, to_year: Array, rate: Array | None = None) -> Array:
        """What one dollar of `from_year` is in dollars of `to_year`."""
        return self.level(to_year, rate) / self.level(from_year, rate)
