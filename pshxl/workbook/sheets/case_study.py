"""A plant whose cost is a list of items, as in ORNL's case studies. It stands in for the cost model."""

from pshxl.catalog.inputs import Input, group
from pshxl.errors import InputError
from pshxl.workbook.book import Book
from pshxl.workbook.fields import single
from pshxl.workbook.open_tables import open_table
from pshxl.workbook.sheets import common
from pshxl.workbook.styles import SHORT, USD

KINDS = ("civil", "equipment", "electrical", "indirect")
_ITEMS, _CASES = 40, 4


def add(book: Book) -> None:
    if "cost" in book.parts:
        raise InputError("a case study's items stand in for the cost model, so a workbook cannot have both")
    about = "Itemised costs, with a column for each case. | Type the title of the case to use."
    sheet = book.sheet("Case study", "Case study", about, (38, 16, 13, 13, 13, 13, 2, 22, 14, 34), one_page=True)
    sheet.print_area = "A1:K36"
    specs = {
        "project_name": group("cost")["project_name"],
        "case_name": Input("case", "Case", kind="text"),
        **{"power_mw": group("dispatch")["power_mw"], "energy_mwh": group("dispatch")["storage_mwh"]},
        "dollar_year": group("modular")["dollar_year"],
    }
    for row, (name, spec) in enumerate(specs.items(), 5):
        sheet.put(f"B{row}", f"{spec.label}, {spec.unit}" if spec.unit else spec.label)
        single(book, sheet, f"C{row}:D{row}", name, spec)
    open_table(book, sheet, "B11", "case_items", [["Item", "Kind", "Case"]], _ITEMS, 2 + _CASES, USD, 3, left=(0, 1))
    items = book["case_items"]
    chosen = f"INDEX({items},0,MATCH(case_name,{items.row(0)},0))"
    header = sheet.header("I11", ("Kind", "USD"))
    for at, kind in enumerate(KINDS, 1):
        sheet.put(header.cell(at), kind)
        sheet.formula(header.cell(at, 1), f"SUMIF({items.column(1)},{header.cell(at).a1},{chosen})", fmt=USD)
    sums = header.sized(len(KINDS) + 1, 2)
    whole = f"AND(ABS(SUM({sums.body.column(1)})-SUM({chosen}))<0.5,COUNT({chosen})=COUNTA({chosen})-1)"
    sheet.put(header.cell(len(KINDS) + 1), "Total cost", "result")
    book.name(
        "total_cost", sheet.formula(header.cell(len(KINDS) + 1, 1), f"IF({whole},SUM({chosen}),NA())", "result", USD)
    )
    book.name("equipment_cost", sums.cell(1 + KINDS.index("equipment"), 1))
    words = (
        f"On the Case study sheet, the case must head a column of plain numbers, and each kind be {', '.join(KINDS)}."
    )
    book.check("error", "ISERROR(total_cost)", words)
    axis = {"num_format": SHORT}
    sheet.chart("I18", "bar", "Cost by kind, USD", [common.series(sums, 0, 1)], (490, 300), x_axis=axis)
    book.headline("Capital cost", "Total initial capital cost", "total_cost", USD, common.in_dollars())
    book.headline("Capital cost", "Cost per kW", "total_cost/power_mw/1000", USD, common.in_dollars("USD/kW"))
    book.source("Case study", "Witt et al., ORNL/TM-2015/559: Tables 4 to 6 for the coal mine, Table 16 for the campus")
