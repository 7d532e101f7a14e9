"""Storage in pressure vessels."""

from pshxl.catalog.inputs import group
from pshxl.models.operation.glides import OUTPUTS
from pshxl.udfs.small_scale import CURVE_STEPS
from pshxl.workbook.book import Book, table_call
from pshxl.workbook.fields import block
from pshxl.workbook.sheets import common
from pshxl.workbook.styles import NUMBER, PERCENT


def add(book: Book) -> None:
    about = "Water pumped against air in pressure vessels. The source gives no equations, so these are ours."
    sheet = book.sheet("GLIDES", "Pressure vessels", about, (26, 12, 8, 2, 38, 12, 9), one_page=True, landscape=False)
    book.data.setdefault("vessels", {"energy_kwh": 2})  # ORNL's prototype
    block(book, sheet, "B5", "vessels", group("glides"))
    cells = common.show_results(sheet, "F5", common.keyed_results(book, "PSH_GLIDES", len(OUTPUTS), "vessels"), OUTPUTS)
    stroke = book.python(
        "Pressure over a stroke", table_call("glides_stroke", CURVE_STEPS, 3, "vessels"), CURVE_STEPS, 3
    )
    names = {1: "Charging", 2: "Discharging, once cooled"}
    lines = [{"name": name, "categories": stroke.column(0), "values": stroke.column(at)} for at, name in names.items()]
    axes = {"x_axis": {"name": "Water in the vessels, m³"}, "y_axis": {"name": "bar"}}
    sheet.chart("B22", "scatter smooth", "Pressure of the air", lines, (770, 320), **axes)
    book.name("vessel_volume", cells["vessel_volume_m3"])
    book.messages("PSH_GLIDES", "vessels", room=5)
    book.headline("Pressure vessels", "Vessel volume", "vessel_volume", NUMBER, "m³")
    book.headline("Pressure vessels", "Round-trip efficiency", str(cells["round_trip_efficiency"]), PERCENT)
    book.source("Pressure vessels", "Witt et al., ORNL/TM-2015/559, section 7")
