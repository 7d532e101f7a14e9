"""The first sheet: the headline figures, a chart, the messages, and the way round the workbook."""

from itertools import groupby

from pshxl.catalog.costs import cost_lines
from pshxl.workbook.areas import Area
from pshxl.workbook.book import Book, quoted
from pshxl.workbook.sheet import Sheet
from pshxl.workbook.sheets.common import label_series, paragraph, put_text
from pshxl.workbook.styles import MILLIONS, USD

SHOWN_MESSAGES = 10
_LEVELS = ("error", "warning", "note")
_NOT_RUNNING = "pshxl is not running in this spreadsheet. Enable macros, or run 'pshxl install' and 'pshxl doctor'."
_LEGEND = (("input", "Input"), ("working", "Formula"), ("python", "From Python"), ("result", "Result"))
_LIVE_HELP = (
    "Type in the yellow cells; every result follows. A number may carry its unit, as 475.5 m. A blank takes the "
    "default. A yellow cell with black figures follows another sheet until you type over it.",
    "To hand the estimate on, save it and press Export, or run: pshxl export THIS OUT.xlsx. It then needs no Python.",
)
_EXPORT_HELP = (
    "This is an export: a record of one estimate, which needs no Python. Its totals are ordinary formulas that can be "
    "traced. Its inputs are for reading only, and the About sheet lists the overrides and the data used.",
)


def _stack_messages(book: Book) -> Area:
    """Every check and every PSH_CHECK result in one list: level, words, and a key that sorts the gravest first."""
    height = len(book.checks) + sum(room for _, room in book.message_calls)
    sheet, stack = book.workings("All messages, with the key that sorts them", height, 3)
    at = 0
    for call, room in book.message_calls:
        sheet.array(stack.cell(at).sized(room, 2), call)
        at += room
    for row, check in enumerate(book.checks, at):
        sheet.formula(stack.cell(row), f'IF(IFERROR({check.failed},FALSE),"{check.level}","")')
        sheet.formula(stack.cell(row, 1), f'IF({stack.cell(row).a1}="","",{quoted(check.words)})')
    for row in range(height):
        level = stack.cell(row).a1
        ranks = "".join(f'IF({level}="{name}",{1000 * rank + row},' for rank, name in enumerate(_LEVELS, 1))
        first_error = f'IF(ISERROR({stack.cell(row - 1).a1}),"",{row})'
        sheet.formula(stack.cell(row, 2), f'IF(ISERROR({level}),{first_error},{ranks}""))))')
    return stack


def _messages(book: Book, sheet: Sheet, row: int) -> int:
    stack = _stack_messages(book)
    keys = stack.column(2)
    workings, order = book.workings("The messages, gravest first", min(stack.height, 60), 2)
    for at in range(order.height):
        found = f"MATCH(SMALL({keys},{at + 1}),{keys},0)"
        for column, fallback in enumerate(('"error"', quoted(_NOT_RUNNING))):
            formula = f'IF(COUNT({keys})>{at},IFERROR(INDEX({stack.column(column)},{found}),{fallback}),"")'
            workings.formula(order.cell(at, column), formula)
    book.name("messages", order)
    errors, warnings = f'COUNTIF({keys},"<2000")', f'COUNTIF({order.column(0)},"warning")'
    workings, master = book.workings("The master check", 1, 1)
    warned = f'{warnings}&IF({warnings}=1," warning"," warnings")&": see the Summary sheet"'
    verdict = f'IF({errors}>0,"ERROR: "&LEFT({order.cell(0, 1)},250),IF({warnings}>0,{warned},"All checks pass"))'
    book.name("master_check", workings.formula(master, verdict))

    sheet.put(f"B{row}", "Warnings and notes", "section")
    shown = min(SHOWN_MESSAGES, order.height)
    for at in range(shown):
        level, words = order.cell(at), order.cell(at, 1)
        empty = '"None."' if at == 0 else '""'
        formula = f'=IF({level}="",{empty},PROPER({level})&": "&{words})'
        paragraph(sheet, f"B{row + 1 + at}:F{row + 1 + at}", formula, 2 if at < 3 else 1, "plain")
    for level_name in _LEVELS[:2]:
        sheet.highlight(f"B{row + 1}:B{row + shown}", f'LEFT($B{row + 1},5)="{level_name[:5]}"', level_name)
    more = f'IF(COUNT({keys})>{shown},"And "&COUNT({keys})-{shown}&" more, at the foot of the Workings sheet.","")'
    sheet.formula(f"B{row + shown + 1}", more, "note")
    return row + shown + 2


def _headlines(book: Book, sheet: Sheet) -> int:
    row = 6
    for section, headlines in groupby(book.headlines, lambda each: each.section):
        sheet.row(f"B{row}", (section, "", ""), "header")
        for row, each in enumerate(headlines, row + 1):  # noqa: B020
            style = "result" if row == 7 else "working"
            sheet.put(f"B{row}", each.label, style)
            sheet.formula(f"C{row}", each.formula, style, each.fmt, align="right")
            put_text(sheet, f"D{row}", each.unit, "unit")
        row += 1
    book.name("headlines", sheet.area(f"B6:D{row - 1}"))
    return row


def _breakdown(book: Book, sheet: Sheet) -> None:
    lines = cost_lines(book.model)
    categories = list(dict.fromkeys(line.category for line in lines))
    workings, table = book.workings("Cost by category", len(categories), 2)
    for at, category in enumerate(categories):
        workings.put(table.cell(at), category)
        total = "+".join(f"line_{line.key}" for line in lines if line.category == category)
        workings.formula(table.cell(at, 1), total, fmt=USD)
    millions = {"num_format": MILLIONS if book.model != "modular" else "#,##0.0,,"}
    labels = {"value": True, "font": {"size": 9}, **millions}
    series = [{"categories": table.column(0), "values": table.column(1), "data_labels": labels}]
    axes = {"x_axis": {"visible": False, "major_gridlines": {"visible": False}}}
    sheet.chart("F6", "bar", "Cost by category, million USD", series, (520, 400), **axes)


def _guide(book: Book, sheet: Sheet, row: int) -> None:
    sheet.put(f"B{row}", "How to use it", "section")
    for row, text in enumerate(_EXPORT_HELP if book.export else _LIVE_HELP, row + 1):  # noqa: B020
        paragraph(sheet, f"B{row}:F{row}", text, 1 + len(text) // 165, "plain")
    for row, (style, text) in enumerate(_LEGEND, row + 1):  # noqa: B020
        sheet.put(f"B{row}", text, "recorded" if book.export and style == "input" else style)
    sheet.put(f"B{row + 2}", "Sheets", "section")
    for at, other in enumerate(book.ordered_sheets()[1:], row + 3):
        sheet.links[sheet.put(f"B{at}", other.name, "link")] = other.name
        sheet.put(f"C{at}:F{at}", other.about)


def add(book: Book, title: str) -> None:
    about = "A screening estimate of a pumped storage plant. It is not a design."
    options = {"role": "summary", "landscape": False, "one_page": True}
    sheet = book.sheet("Summary", title, about, (46, 16, 24, 2, 74), **options)
    if "project_name" in book:
        sheet.formula("B1", "project_name", "title")
    row = _headlines(book, sheet)
    label_series(book, sheet, "prices" if "prices" in book else "profile")
    if "cost" in book.parts:
        _breakdown(book, sheet)
        row = max(row, 26)
    _guide(book, sheet, _messages(book, sheet, row + 1))
