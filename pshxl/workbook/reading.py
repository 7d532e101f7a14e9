"""What a saved workbook holds, and what of it a rebuilt one would not."""

import re
from collections.abc import Iterator

from pshxl.catalog.inputs import group
from pshxl.errors import InputError, Problems, located
from pshxl.parse.values import is_blank, shown, to_number, to_text
from pshxl.workbook import FORMAT_VERSION
from pshxl.workbook.areas import Area
from pshxl.workbook.book import Book
from pshxl.workbook.examples import Contents
from pshxl.workbook.saved import Saved, spelling

_REFERENCES = re.compile(r"('(?:[^']|'')*'|[\w.]+)!|\$?[A-Z]{1,3}\$?\d+")
_NUMBERS = re.compile(r"\d+\.?\d*(E[-+]?\d+)?")
_LISTED = 20


def read_contents(saved: Saved) -> tuple[Contents, Book]:
    """Also the same workbook as it is built empty, which says where the inputs are."""

    def about(name: str) -> str:
        return to_text(saved.value(saved.area(f"pshxl_{name}").cell()))

    with located(f"{saved.path}, About sheet"):
        if (version := to_number(about("format"))) > FORMAT_VERSION:
            raise InputError(
                f"the workbook is of format {version:g}, and this pshxl reads up to format {FORMAT_VERSION}. "
                "Install a newer pshxl."
            )
        contents = Contents(about("title"), group("cost")["model"].read(about("model")))
        contents.add_parts(about("parts").split(","))
    empty, problems = contents.build(), Problems()
    for name, field in empty.fields.items():
        with problems.gather():
            contents.data[name] = field.read(saved, name)
    problems.raise_any()
    if (model := contents.data.get("inputs", {}).get("model", contents.model)) != contents.model:
        raise InputError(f"model is {model}, but the sheet's lines are {contents.model}'s. Use --example {model}.")
    return contents, empty


def _shape(formula: str) -> str:
    """A formula without its references, which inserted rows change, and with its numbers spelt one way."""
    return _NUMBERS.sub(lambda match: f"{float(match[0]):g}", _REFERENCES.sub("", spelling(formula)))


def left_behind(saved: Saved, *books: Book) -> Iterator[str]:
    """The user's own sheets and cells: whatever is no input, and stands in none of `books`."""
    cells = [cell for book in books for sheet in book.sheets.values() for cell in sheet.cells.values()]
    constants, shapes = {cell.value for cell in cells}, {_shape(cell.formula) for cell in cells if cell.formula}
    shapes |= {_shape(text) for book in books for sheet in book.sheets.values() for text in sheet.arrays.values()}
    ours = [*saved.taken, *(saved.area(name) for name in saved.names if name.startswith("pshxl_"))]
    for title, sheet in saved.sheets.items():
        if "master_check" not in "".join(sheet.formulas.values()).casefold():
            if sheet.constants or sheet.formulas:
                yield f"the sheet {shown(title)}"
            continue
        known = [*(area for area in ours if area.sheet == title), *sheet.arrays]
        own = {at: value for at, value in sheet.constants.items() if value not in constants and not is_blank(value)}
        own |= {at: formula for at, formula in sheet.formulas.items() if _shape(formula) not in shapes}
        stray = [at for at in own if not any(area.holds(*at) for area in known)]
        yield from (f"{Area(title, *at).place}: {shown(own[at])}" for at in sorted(stray)[:_LISTED])
        if len(stray) > _LISTED:
            yield f"{len(stray) - _LISTED:,} more cells on the sheet {shown(title)}"
