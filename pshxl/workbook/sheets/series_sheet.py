"""A sheet that holds a time series, and says so for as long as it is our synthetic sample."""

from pshxl.catalog.inputs import Input
from pshxl.parse.tables import Rows
from pshxl.workbook.book import Book, quoted
from pshxl.workbook.fields import single
from pshxl.workbook.open_tables import open_table
from pshxl.workbook.sheets.common import label_series

ROOM_ROWS = 220_000  # two years of 5-minute steps
_SOURCE = Input("source", "Source", kind="text", help="Where these come from. The result sheets show it.")


def _holds_sample(name: str, sample: Rows, rows: range) -> str:
    same = ",".join(f"INDEX({name},{row + 1},2)={sample[row][1]:g}" for row in rows)
    return f"IFERROR(AND({same}),FALSE)"


def add_series(book: Book, name: str, sample: Rows, columns: str, width: int = 2) -> str:
    """The result is what a worksheet function takes as the table."""
    about = f"The {name}, step by step. | Clear the table, and paste yours with its header: {columns}."
    options = {"role": "data", "landscape": False, "freeze": "A7", "print_titles": (6, 6)}
    sheet = book.sheet(name.title(), name.title(), about, (23, *[13] * max(width - 1, 6)), **options)
    sheet.put("B5", "Source, in words")
    source = single(book, sheet, "C5:H5", f"{name}_source", _SOURCE)
    used = open_table(book, sheet, "B6", name, sample, ROOM_ROWS, width, shaded=0)
    workings, cells = book.workings(f"Whether the first and last rows of '{name}' are the synthetic sample's", 1, 3)
    spans = (range(15, 21), range(len(sample) - 8, len(sample) - 2))
    first, last = (
        workings.formula(cells.cell(0, at), _holds_sample(name, sample, rows)) for at, rows in enumerate(spans)
    )
    synthetic = f"The {sheet.name} sheet holds a SYNTHETIC sample, so results that rest on it are only for show."
    own = f'"{name.title()}: "&IF({source}="","your own",{source})&"."'
    book.name(f"{name}_label", workings.formula(cells.cell(0, 2), f"IF(OR({first},{last}),{quoted(synthetic)},{own})"))
    words = f"The end of the synthetic sample is still under your {name}. Clear those rows of the {sheet.name} sheet."
    book.check("error", f"AND({last},NOT({first}))", words)
    book.check("note", f"OR({first},{last})", synthetic)
    book.source(name.title(), f"={name}_label")
    label_series(book, sheet, name)
    return used
