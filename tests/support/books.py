"""Making, changing and reading workbooks, and running the command line."""

import openpyxl
from click.testing import CliRunner

from pshxl.cli import main
from pshxl.workbook.calculate import Calculation
from pshxl.workbook.examples import example
from pshxl.workbook.jobs import write_book
from tests.support.dispatch import synthetic_prices, table

COST = "'Cost model'!"
WEEKS = table(synthetic_prices(24 * 14, 3))  # short, so that tests are quick


def make(path, name="eagle-mountain", parts=("cost", "ferc"), **data):
    """An example with only these parts, or with its own for None."""
    contents = example(name)
    if parts is not None:
        contents.parts = []
        contents.add_parts(parts)
    contents.data |= data
    book = contents.build()
    write_book(book, Calculation(book), path, force=True)
    return path


def _cells(book, where):
    sheet, address = next(book.defined_names[where].destinations) if "!" not in where else where.split("!")
    return book[sheet.strip("'")][address.replace("$", "")]


def edit(path, changes):
    """As a script would: no formula keeps its stored value."""
    book = openpyxl.load_workbook(path)
    for where, value in changes.items():
        _cells(book, where).value = value
    book.save(path)
    return path


def stored(path, *names):
    book = openpyxl.load_workbook(path, data_only=True)
    found = [_cells(book, name) for name in names]
    values = [[[c.value for c in row] for row in each] if isinstance(each, tuple) else each.value for each in found]
    return values if len(names) > 1 else values[0]


def pshxl(*arguments, ok=True):
    """What the command printed. It must end as `ok` says, and never with a traceback."""
    result = CliRunner().invoke(main, [str(word) for word in arguments], catch_exceptions=False)
    assert (result.exit_code == 0) == ok, result.output
    return result.output


def export_of(book, folder, *names):
    """Stored values in the export of a workbook that is open in LibreOffice."""
    pshxl("export", book.save_as(folder / "saved.xlsx"), folder / "export.xlsx", "--force")
    return stored(folder / "export.xlsx", *names)


def type_into(book, block, **values):
    """Set inputs, by their labels, in a named block that is open in LibreOffice."""
    rows, corner = book.rows(block), book.address(block).split(":")[0].replace("$", "")
    sheet, _, cell = corner.rpartition(".")
    for label, value in values.items():
        at = next(n for n, row in enumerate(rows) if str(row[0]).lower().startswith(label.replace("_", " ")))
        book.set(f"{sheet}!{chr(ord(cell[0]) + 1)}{int(cell[1:]) + at}", value)
