"""Storage in a rooftop tank."""

from pshxl.catalog.inputs import group
from pshxl.models.operation.building import OUTPUTS
from pshxl.workbook.book import Book
from pshxl.workbook.fields import block
from pshxl.workbook.sheets import common
from pshxl.workbook.styles import NUMBER


def add(book: Book) -> None:
    about = "What a tank on a roof can store, and the water that a useful share of the load would need."
    sheet = book.sheet("Building", "Rooftop storage", about, (30, 12, 8, 2, 32, 13, 8), one_page=True, landscape=False)
    book.data.setdefault("building", {"height_ft": 1045})  # ORNL 2015, section 6.2
    block(book, sheet, "B5", "building", group("building"))
    cells = common.show_results(
        sheet, "F5", common.keyed_results(book, "PSH_BUILDING", len(OUTPUTS), "building"), OUTPUTS
    )
    labels = {"data_labels": {"value": True, "num_format": "#,##0"}, "categories": cells["energy_kwh"].cell(0, 1)}
    bars = [{"name": cells[key].cell(0, -1), "values": cells[key], **labels} for key in ("energy_kwh", "target_kwh")]
    sheet.chart("B19", "column", "Energy stored, against the target", bars, (760, 280), y_axis={"min": 0})
    book.name("building_energy_kwh", cells["energy_kwh"])
    book.messages("PSH_BUILDING", "building", room=5)
    book.headline("Rooftop storage", "Stored energy", "building_energy_kwh", NUMBER, "kWh")
    book.source("Rooftop storage", "Witt et al., ORNL/TM-2015/559, section 6")
