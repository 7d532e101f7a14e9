"""What the readers of all formats share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from pshxl.errors import InputError
from pshxl.files.tables import Sheet
from pshxl.parse.clocks import on_local_clock
from pshxl.parse.headers import PRICE_UNIT
from pshxl.parse.series import read_numbers
from pshxl.parse.tables import HEADER_WITHIN_ROWS
from pshxl.parse.times import Stamps, read_times
from pshxl.parse.values import fold, is_blank, shown, suggestion, to_text

_LISTED_NODES = 60


@dataclass(frozen=True)
class Choices:
    """What a file may leave open."""

    node: str | None = None
    load: bool = False
    unit: str | None = None  # of a load whose header names none
    zone: str | None = None  # of a plain table's local times
    repeats: str | None = None  # mean, max or min of two values for one time


@dataclass
class Piece:
    """Columns read from one sheet, with NaN for a blank. Times may be in any order, and may repeat."""

    source: str
    stamps: Stamps
    columns: dict[str, np.ndarray]
    currency: str = "USD"
    node: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Download:
    """The rows under a header, with columns known by their folded titles."""

    sheet: Sheet
    header_at: int
    positions: Sequence[int]  # of the rows kept, in the sheet

    @classmethod
    def find(cls, sheet: Sheet, titles: Iterable[str]) -> "Download | None":
        """If a row near the top has a column starting with each of these."""
        for at, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
            if all(any(fold(cell).startswith(title) for cell in row) for title in titles):
                return cls.under(sheet, at)
        return None

    @classmethod
    def under(cls, sheet: Sheet, at: int) -> "Download":
        rows, header = sheet.rows, sheet.rows[at]
        # A header comes again where files were joined by hand.
        kept = [n for n in range(at + 1, len(rows)) if rows[n] != header and not all(map(is_blank, rows[n]))]
        if not kept:
            raise InputError(f"{sheet.place} has a header and no rows")
        return cls(sheet, at, kept)

    @property
    def header(self) -> list[Any]:
        return self.sheet.rows[self.header_at]

    def index(self, title: str) -> int | None:
        """The column of this title, or else the first that starts with it."""
        titles = [fold(cell) for cell in self.header]
        starting = (at for at, each in enumerate(titles) if each.startswith(title))
        return titles.index(title) if title in titles else next(starting, None)

    def has(self, title: str) -> bool:
        return self.index(title) is not None

    def cells(self, column: str | int) -> list[Any]:
        at = column if isinstance(column, int) else self.index(column)
        if at is None:
            raise InputError(f"{self.sheet.place} has no column {shown(column)}")
        return [self.sheet.rows[n][at] for n in self.positions]

    def place(self, position: int) -> str:
        return f"{self.sheet.place}, row {self.positions[position] + 1}"

    def numbers(self, column: str | int, unit: str = PRICE_UNIT) -> np.ndarray:
        cells = self.cells(column)
        title = to_text(self.header[column if isinstance(column, int) else self.index(column) or 0])
        return read_numbers(cells, title, unit, self.place)

    def named(self, columns: Mapping[str, str]) -> dict[str, np.ndarray]:
        """Those of {our key: title} that are there."""
        return {key: self.numbers(title) for key, title in columns.items() if self.has(title)}

    def times(self, column: str, day_first: bool = False) -> Stamps:
        return read_times(self.cells(column), self.place, day_first)

    def where(self, column: str, wanted: Callable[[str], bool]) -> "Download":
        """The rows whose folded cell is wanted."""
        cells = self.cells(column)
        verdicts = {cell: wanted(fold(cell)) for cell in set(cells)}
        return replace(self, positions=[n for n, cell in zip(self.positions, cells, strict=True) if verdicts[cell]])

    def at_node(self, column: str, node: str | None) -> tuple["Download", str]:
        name = choose_node(sorted({to_text(cell) for cell in set(self.cells(column))}), node, self.sheet.place)
        return self.where(column, fold(name).__eq__), name

    def on_clock(self, local_s: np.ndarray, zone: str, second: np.ndarray | None = None) -> Stamps:
        """Times with no offset, on a zone's clock. Unless flagged, the repeated hour is told by the rows' order."""
        order = slice(None, None, -1 if np.sign(np.diff(local_s)).sum() < 0 else 1)
        stamps, skipped = on_local_clock(local_s[order], ZoneInfo(zone), None if second is None else second[order])
        if skipped.any():
            at = int(np.argmax(skipped[order]))
            raise InputError(f"{self.place(at)}: the clocks skip {Stamps(local_s).text(at)} in {zone}")
        return stamps.take(order)


def choose_node(names: Sequence[str], node: str | None, place: str) -> str:
    listed = ", ".join(names[:_LISTED_NODES]) + (
        f" and {len(names) - _LISTED_NODES:,} more" * (len(names) > _LISTED_NODES)
    )
    if node is None and len(names) > 1:
        raise InputError(f"{place} has several nodes. Choose one with --node: {listed}")
    matching = [name for name in names if node is None or fold(name) == fold(node)]
    if not matching:
        raise InputError(f"{place} has no node {shown(node)}.{suggestion(node, names)} It has: {listed}")
    return matching[0]
