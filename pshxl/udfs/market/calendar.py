"""Where the steps of a series fall in the calendar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pshxl.catalog.inputs import Input
from pshxl.models.findings import Array
from pshxl.parse.series import Series
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.udfs.registry import Messages
from pshxl.udfs.results import cell_rows

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WEEK_HOURS = 168
WEEK = Input("week", "Week to draw", kind="integer", default=1, low=1, high=5000, help="Counted from the first step.")


@dataclass(frozen=True)
class Calendar:
    """With no times, the steps are hours from 1 January, of a leap year if they fill one."""

    series: Series

    @cached_property
    def starts(self) -> Array:
        if self.series.starts is not None:
            return self.series.starts
        first = np.datetime64("2000-01-01" if len(self.series) == 8784 else "2001-01-01", "s")
        return first + 3600 * np.arange(len(self.series))

    @cached_property
    def _months(self) -> Array:
        return self.starts.astype("datetime64[M]")

    @property
    def month(self) -> Array:
        return self._months.astype(np.int64) % 12 + 1

    @property
    def hour(self) -> Array:
        return self.starts.astype("datetime64[h]").astype(np.int64) % 24

    @property
    def hours(self) -> float:
        return len(self.series) * self.series.step_h

    @property
    def whole_years(self) -> int:
        """0 unless the series is a number of years, to within a day or so."""
        years = round(self.hours / 8760)
        return years if years and -1 <= self.hours - 8760 * years <= 24 * (years // 4 + 1) + 1 else 0

    @property
    def years(self) -> float:
        return self.whole_years or self.hours / 8760

    @property
    def year(self) -> int | None:
        """That of the middle step."""
        return None if self.series.stamps is None else self.starts[len(self.series) // 2].item().year

    def billing_months(self) -> dict[str, slice]:
        months = np.maximum.accumulate(self._months)
        firsts = [0, *(np.flatnonzero(np.diff(months)) + 1).tolist(), len(months)]
        names = [str(months[first]) if self.year else f"month {n}" for n, first in enumerate(firsts[:-1], 1)]
        return {name: slice(*firsts[at : at + 2]) for at, name in enumerate(names)}

    def by_step(self, columns: dict[str, Array]) -> Rows:
        """A table with a row for each step, which starts with its time or its number."""
        times = self.series.time_texts()
        rows = zip(times or range(1, len(self.series) + 1), *(each.tolist() for each in columns.values()), strict=True)
        return [["time" if times else "hour", *columns], *map(list, rows)]

    def week(self, week: Cells, columns: dict[str, Array]) -> Rows:
        """Hourly means over a week, for a chart. A week past the end gives the last."""
        number = WEEK.read(to_scalar(week, "week") or 1)
        hour = (np.arange(len(self.series)) * self.series.step_h + 1e-9).astype(np.int64)
        first = max(0, min((number - 1) * WEEK_HOURS, int(hour[-1]) + 1 - WEEK_HOURS))
        steps = np.flatnonzero((hour >= first) & (hour < first + WEEK_HOURS))
        bins = hour[steps] - first
        means = [np.bincount(bins, values[steps]) / np.bincount(bins) for values in columns.values()]
        moments = self.starts[steps[np.flatnonzero(np.diff(bins, prepend=-1))]].tolist()
        labels = (f"{each.day} {MONTH_NAMES[each.month - 1]} {each.hour}h" for each in moments)
        return cell_rows([["time", *columns], *zip(labels, *means, strict=True)])

    def messages(self, name: str) -> Messages:
        found = [("note", text) for text in self.series.notes]
        if self.series.stamps is None:
            found.append(("note", f"{name} has no time column, so its steps are taken as hours from 1 January."))
        if not self.whole_years:
            words = f"{name} covers {self.hours / 24:,.4g} days, not whole years. Each figure for a year is scaled"
            found.append(("warning", f"{words} from them, and is blind to the other seasons."))
        return found
