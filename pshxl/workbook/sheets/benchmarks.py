"""This site among built and proposed plants and NREL's ATB classes, in one dollar year."""

from itertools import groupby

from pshxl.resources import shipped_table
from pshxl.workbook.book import Book
from pshxl.workbook.styles import GREY, NAVY, ORANGE, TEAL, USD

_KINDS = {
    "built": ("Built", NAVY),
    "proposed": ("Proposed", TEAL),
    "study": ("ORNL's studies", "#8C6BB1"),
    "ATB": ("ATB classes", GREY),
}


def add(book: Book) -> None:
    about = "Other plants' costs, brought to this dollar year by CPI-U. Their scopes differ, so compare with care."
    sheet = book.sheet(
        "Benchmarks", "Benchmarks", about, (28, 10, 8, 8, 11, 8, 10, 10, 56), one_page=True, landscape=False
    )
    plants = shipped_table("benchmarks")
    years = sorted({int(plant["dollar_year"]) for plant in plants})
    workings, table = book.workings("CPI-U from each benchmark's year to the dollar year", len(years), 2)
    factors = {}
    for at, year in enumerate(years):
        call = f'PSH_ESCALATE(1,{workings.put(table.cell(at), year)},dollar_year,"",site_escalation_rate)'
        factors[year] = workings.formula(table.cell(at, 1), call, "python", "0.000")
    sheet.formula("H26:I26", '"In "&dollar_year&" USD"', "note", align="right")
    sheet.header(
        "B27", ("Plant", "Kind", "MW", "Hours", "Its USD/kW", "Of year", "USD/kW", "USD/kWh", "Source"), left=(0, 1, 8)
    )
    sheet.row("B28", [""] * 9, "result")
    own = {
        "B": "project_name",
        "D": "power_mw",
        "E": "energy_mwh/power_mw",
        "H": "total_cost/power_mw/1000",
        "I": "H28/E28",
    }
    for column, formula in own.items():
        sheet.formula(f"{column}28", formula, "result", "0.0" if column == "E" else USD)
    row, points = 29, []
    for kind, members in groupby(plants, lambda plant: plant["kind"]):
        first = row
        for plant in members:
            sheet.row(f"B{row}", (plant["name"], kind))
            sheet.put(f"D{row}", float(plant["power_mw"]) if plant["power_mw"] else None, fmt=USD)
            sheet.put(f"E{row}", float(plant["hours"]), fmt="0.0")
            sheet.put(f"F{row}", float(plant["usd_per_kw"]), fmt=USD)
            sheet.put(f"G{row}", int(plant["dollar_year"]))
            sheet.formula(f"H{row}", f"F{row}*{factors[int(plant['dollar_year'])]}", fmt=USD)
            sheet.formula(f"I{row}", f"H{row}/E{row}", fmt=USD)
            sheet.put(f"J{row}", plant["source"], "unit")
            row += 1
        x, y = (sheet.area(f"{column}{first}:{column}{row - 1}") for column in "IH")
        points.append({"name": _KINDS[kind][0], "categories": x, "values": y, "colour": _KINDS[kind][1]})
    marker = {"type": "diamond", "size": 12, "fill": {"color": ORANGE}, "border": {"color": ORANGE}}
    points.append(
        {"name": sheet.area("B28"), "categories": sheet.area("I28"), "values": sheet.area("H28"), "marker": marker}
    )
    axes = {"x_axis": {"name": "USD/kWh stored"}, "y_axis": {"name": "USD/kW"}}
    sheet.chart("B5", "scatter", "Capital cost by power and by energy", points, (1060, 410), **axes)
