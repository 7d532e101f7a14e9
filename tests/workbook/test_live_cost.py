"""The cost sheet as a user edits it, in real LibreOffice."""

import openpyxl
import pytest
from pytest import approx

from pshxl.udfs import PSH_ICC
from tests.support.books import COST, export_of, make, pshxl, stored
from tests.support.calc import CellError
from tests.support.sites import LARGE, MARKUP

LAND_USD, STRUCTURE_USD, ROAD_USD = 16_264_166, 156_806_248, 3.61 * 189_000 * 2.4063214
STRUCTURE = "powerplant_structure, underground, adverse, class 350, 4 units"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return make(tmp_path_factory.mktemp("books") / "site.xlsx")


@pytest.fixture
def book(calc, path):
    with calc.open(path) as opened:
        opened.calculate_all()
        yield opened


def agreed_total(book, folder):
    """The sheet's own total, PSH_ICC and the export of the saved file agree."""
    book.calculate_all()
    total = book.get("total_cost")
    assert [book.get("total_icc"), export_of(book, folder, "total_cost")] == approx([total] * 2, abs=0.01)
    assert book.error_cells() == {} and not book.get("master_check").startswith("ERROR")
    return total


@pytest.mark.parametrize(
    ("edits", "direct_usd"),
    [
        ({COST + "M59": 5000}, 2185 * 5000 - LAND_USD),
        ({COST + "M59": "$5,000 "}, 2185 * 5000 - LAND_USD),
        ({COST + "M59": 0}, -LAND_USD),
        ({COST + "M59": " "}, 0),
        ({COST + "L59": "4,370 acres"}, LAND_USD),
        ({COST + "E86": "N"}, -0.25 * ROAD_USD),
        ({COST + "L86": 0.5}, 0.25 * ROAD_USD),
        ({"'Market factors'!C7": 2.6}, STRUCTURE_USD),
        ({"'Land values'!D6": 3380 + 9280}, LAND_USD),
        # Two points on y = 62,400 / x give 40 USD/kW at 1,560 ft.
        (
            {"Points!B54": [[STRUCTURE, 1040, 60], [STRUCTURE, 2080, 30]]},
            40 * 1_283_328 * 2.4063214 * 1.3 - STRUCTURE_USD,
        ),
    ],
)
def test_an_edit_moves_the_total_by_the_right_amount(book, tmp_path, edits, direct_usd):
    before = book.get("total_cost")
    for where, value in edits.items():
        book.set(where, value)
    assert agreed_total(book, tmp_path) - before == approx(MARKUP * direct_usd, abs=1000)


def test_a_changed_head_takes_at_most_five_calls(calc, book, tmp_path):
    with calc.counting() as calls:
        book.set(COST + "C21", 1400)
    assert 1 <= len(calls) <= 5
    assert book.get(COST + "M11") == approx(0.7 * 1400)
    assert agreed_total(book, tmp_path) == approx(PSH_ICC(LARGE | {"nominal_head_ft": 1400}))


def test_an_override_is_marked_and_clearing_it_undoes_it(book, tmp_path):
    before = book.get("total_cost")
    book.set(COST + "M59", 0)
    assert book.get(COST + "N59:P59") == [[0, approx(LAND_USD), "overridden"]]
    book.clear(COST + "M59")
    assert agreed_total(book, tmp_path) == before and book.get(COST + "P59") == ""


def test_doubling_the_points_of_a_curve_in_use_doubles_its_line(book, tmp_path):
    book.set(COST + "C9", 20)  # two units of under 80 MW, which Table 1's points cover
    book.set(COST + "G29", 2)
    before, line_usd = book.get("total_cost"), book.get("line_powerplant_structure")
    assert book.get("Points!B30").endswith("adverse, class 80, 2 units")
    book.set("Points!D30", [[2 * y] for (y,) in book.get("Points!D30:D35")])
    assert agreed_total(book, tmp_path) - before == approx(MARKUP * line_usd)


def test_an_edited_coefficient(book, tmp_path):
    before, row = book.get("total_cost"), 6 + [each[0] for each in book.get("coefficients")].index(STRUCTURE)
    book.set(f"Curves!D{row}", 2 * book.get(f"Curves!D{row}"))
    assert agreed_total(book, tmp_path) - before == approx(MARKUP * STRUCTURE_USD, rel=3e-5)
    assert book.get(f"Curves!I{row}") == "edited"


def test_bad_input_is_an_error_value_with_its_cause_in_the_header(book):
    book.set(COST + "G21", 33)
    assert {type(book.get(where)) for where in ("total_icc", "total_cost", "Summary!C7")} == {CellError}
    assert book.get("FERC!B3").startswith("ERROR: contingency (Contingency): 33 is not allowed")


def test_a_formula_typed_over_is_caught(book):
    book.set(COST + "N61", 1)
    assert "differs from Python's" in book.get("master_check")


def test_a_warning_is_in_words_on_the_summary(book):
    book.set(COST + "G38", 138)
    assert book.get("master_check").startswith("1 warning")
    assert "Warning: The transmission voltage is too low" in str(book.get("Summary!B1:B60"))


def test_the_applicants_figures_as_text_or_absent(book):
    book.set("FERC!C42", "$44,121,371")
    assert book.get("FERC!C16") == 1_870_791_700
    book.clear("FERC!C40:C57")
    assert book.error_cells() == {} and book.get("FERC!E16:F16") == [["", ""]]


def test_inserted_rows_renamed_and_added_sheets_and_formulas_do_no_harm(book, tmp_path):
    book.set_formula(COST + "C21", "=700*2")
    book.set(COST + "M64", 20)
    for row in (62, 20, 4):
        book.insert_rows("Cost model", row, 2)
    book.rename_sheet("Cost model", "Bob's costs")
    book.add_sheet("Notes")
    expected = PSH_ICC(LARGE | {"nominal_head_ft": 1400}, [["line", "unit_cost"], ["upper_dam", 20]])
    assert agreed_total(book, tmp_path) == approx(expected)
    assert "Not carried" not in pshxl("new", new := tmp_path / "new.xlsx", "--from", tmp_path / "saved.xlsx")
    assert stored(new, "total_cost") == approx(expected)


def test_a_modular_override_reaches_the_export(calc, tmp_path):
    with calc.open(make(tmp_path / "modular.xlsx", "modular", ["compare"])) as book:
        book.calculate_all()
        row = book.address("line_grading").rpartition("$")[2]
        before, yd2 = book.get("total_cost"), book.get(f"{COST}F{row}")
        book.set(f"{COST}M{row}", 36)  # from 26
        total = agreed_total(book, tmp_path)
        assert total - before == approx(10 * yd2 * (1 + 0.2 + 0.15 + 0.0275))
        assert book.get("three_models")[2][1] == approx(total)


@pytest.mark.parametrize(
    ("cell", "taken", "questioned"),
    [("C21", [1560, 10_000, "475.5 m"], [0, -5, 10_001]), ("G21", [0, 0.33, "33%"], [33]), ("G29", [1, 4], [0, 2.5])],
)
def test_a_cell_questions_a_number_out_of_range_and_lets_a_unit_through(calc, path, cell, taken, questioned):
    rules = openpyxl.load_workbook(path)["Cost model"].data_validations.dataValidation
    [rule] = [each.formula1 for each in rules if cell in each.sqref]
    with calc.open() as blank:
        blank.set_formula("A1", f"={rule}")
        for value in (*taken, *questioned):
            blank.set(cell, value)
            assert bool(blank.get("A1")) == (value in taken), value
