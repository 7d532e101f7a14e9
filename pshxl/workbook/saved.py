"""A user's saved workbook, read by its defined names. It is never written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from openpyxl.worksheet.formula import ArrayFormula

from pshxl.errors import InputError
from pshxl.files.limits import MAX_CELLS
from pshxl.files.xlsx import open_workbook
from pshxl.workbook.areas import Area

Position = tuple[int, int]
_REFERENCE = re.compile(r"(?:'((?:[^']|'')+)'|([^!']+))!(\$?[A-Z]{1,3}\$?\d*(?::\$?[A-Z]{1,3}\$?\d*)?)")


@dataclass
class SavedSheet:
    constants: dict[Position, Any] = field(default_factory=dict)
    formulas: dict[Position, str] = field(default_factory=dict)
    arrays: list[Area] = field(default_factory=list)
    stored: dict[Position, Any] | None = None  # the formulas' values, read only if one is asked for
    last_row: int = 0


def same_formula(one: str, other: str) -> bool:
    """Whether two formulas differ only as a spreadsheet program respells them on saving."""
    return spelling(one) == spelling(other)


def spelling(formula: str) -> str:
    return re.sub(r"\s|_XLFN\.|(?<=TRUE)\(\)|(?<=FALSE)\(\)", "", formula.upper())


class Saved:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.sheets: dict[str, SavedSheet] = {}
        self.notes: list[str] = []  # what could not be taken as it stood
        self.taken: list[Area] = []
        self.lenient = False  # note what is not known, and go on
        with open_workbook(path, values=False) as book:
            self.names = {name.casefold(): str(entry.attr_text) for name, entry in book.defined_names.items()}
            if "pshxl_format" not in self.names:
                raise InputError(f"{path} was not made by 'pshxl new': it has no cell named pshxl_format")
            for worksheet in book.worksheets:
                self.sheets[worksheet.title] = self._read_sheet(worksheet)

    def _cells(self, worksheet: Any) -> Iterator[Any]:
        count = 0
        for row in worksheet.iter_rows():
            if (count := count + max(len(row), 1)) > MAX_CELLS:
                raise InputError(f"{self.path}: the sheet {worksheet.title} is over the limit of {MAX_CELLS:,} cells")
            yield from (cell for cell in row if cell.value is not None or cell.data_type == "str")

    def _read_sheet(self, worksheet: Any) -> SavedSheet:
        sheet = SavedSheet()
        for cell in self._cells(worksheet):
            position, value = (cell.row - 1, cell.column - 1), cell.value
            sheet.last_row = position[0]
            if isinstance(value, ArrayFormula):
                sheet.arrays.append(Area.parse(worksheet.title, value.ref))
                sheet.formulas[position] = str(value.text)
            elif cell.data_type == "f":
                sheet.formulas[position] = str(value)
            else:
                sheet.constants[position] = value
        return sheet

    def area(self, name: str) -> Area:
        match = _REFERENCE.fullmatch(self.names.get(name.casefold(), ""))
        title = match and (match[2] or match[1].replace("''", "'"))
        if not match or title not in self.sheets:
            raise InputError(
                f"{self.path}: the range named '{name}' is missing, or its cells were deleted. "
                "Undo that, or define the name again over the same cells."
            )
        area = Area.parse(str(title), match[3])
        return area.sized(
            max(1, min(area.height, self.sheets[area.sheet].last_row + 1 - area.top)), min(area.width, 200)
        )

    def formula(self, cell: Area) -> str:
        return self.sheets[cell.sheet].formulas.get((cell.top, cell.left), "")

    def constant(self, cell: Area) -> Any:
        return self.sheets[cell.sheet].constants.get((cell.top, cell.left))

    def value(self, cell: Area) -> Any:
        """What the user typed, or the stored value of their formula."""
        sheet, position = self.sheets[cell.sheet], (cell.top, cell.left)
        if position not in sheet.formulas:
            return sheet.constants.get(position)
        if sheet.stored is None:
            with open_workbook(self.path) as book:
                sheet.stored = {(c.row - 1, c.column - 1): c.value or _empty(c) for c in self._cells(book[cell.sheet])}
        if position not in sheet.stored:
            raise InputError(
                f"{cell.place} holds the formula {sheet.formulas[position][:80]} with no stored value. "
                "Open the workbook in Excel or LibreOffice, and save it."
            )
        self.notes.append(f"{cell.place}: the formula {sheet.formulas[position][:60]} was replaced by its value")
        return sheet.stored[position]

    def rows(self, area: Area) -> list[list[Any]]:
        sheet = self.sheets[area.sheet]
        top, left, bottom, right = area.bounds
        rows = [[sheet.constants.get((r, c)) for c in range(left, right + 1)] for r in range(top, bottom + 1)]
        for row, column in sheet.formulas:
            if area.holds(row, column):
                rows[row - top][column - left] = self.value(Area(area.sheet, row, column))
        return rows

    def unknown(self, problem: str) -> None:
        if not self.lenient:
            raise InputError(problem)
        self.notes.append(problem)


def _empty(cell: Any) -> Any:
    """A stored 0 or FALSE as it is, and stored empty text, which openpyxl gives as None, as text."""
    return "" if cell.value is None else cell.value
