"""What passes between cells and Python, in real LibreOffice."""

import psutil
import pytest

from pshxl.udfs import PSH_ICC
from tests.support.calc import CellError
from tests.support.sites import LARGE, block

PUBLISHED_USD = 2_360_368_138
VALUE = CellError("#VALUE!")
INPUTS = "A1:B60"


@pytest.fixture
def book(calc):
    with calc.open() as blank:
        blank.set("A1", block(LARGE))
        yield blank


def test_a_blank_workbook_costs_eagle_mountain(book):
    book.set_formula("D1", f"=PSH_ICC({INPUTS})")
    book.set_formula("D2", "=PSH_ICC(A:B)")
    book.calculate_all()
    assert book.get("D1:D2") == [[pytest.approx(PUBLISHED_USD, rel=5e-4)]] * 2


@pytest.mark.parametrize("array", [False, True])
def test_a_blank_is_no_override_and_zero_is_zero(book, array):
    book.set_array_formula("H1:H2", f"=PSH_COSTS({INPUTS})")
    line = book.get("H2")
    book.set("D1", [["line", "unit_cost"], [line, None]])
    (book.set_array_formula if array else book.set_formula)("F1", f"=PSH_ICC({INPUTS},D1:E9)")
    whole = book.get("F1")
    assert whole == pytest.approx(PUBLISHED_USD, rel=5e-4)
    book.set("E2", 0)
    assert book.get("F1") == PSH_ICC(LARGE, [["line", "unit_cost"], [line, 0]]) < whole
    book.clear("E2")
    assert book.get("F1") == whole


@pytest.mark.parametrize("formula", ["PSH_ICC({},,Z1:Z2)", 'PSH_TABLE("PSH_ICC",1,1,{},,Z1:Z2)', "PSH_ICC({},)"])
def test_a_skipped_argument_is_left_out(book, formula):
    book.set_formula("D1", "=" + formula.format(INPUTS))
    assert book.get("D1") == pytest.approx(PUBLISHED_USD, rel=5e-4)


@pytest.mark.parametrize("formula", ["=PSH_ICC()", f"=PSH_ICC({INPUTS},Z1,Z1,5)", '=PSH_ICC({"a",1;"b",2})'])
def test_wrong_arguments_are_an_error_value(book, formula):
    book.set_formula("D1", formula)
    assert book.get("D1") == VALUE


def test_bad_input_is_an_error_value_in_the_whole_array(book):
    book.set("A59", [["no such input", 1]])
    book.set_array_formula("D1:E3", f"=PSH_SPECS({INPUTS})")
    book.set_formula("F1", "=SUM(E1:E3)")
    assert book.get("D1:E3") == [[VALUE] * 2] * 3
    assert book.get("F1") == VALUE
    assert book.error_cells()["Sheet1!F1"] == "#VALUE!"


@pytest.mark.parametrize(("formula", "text"), [("=1/0", "#DIV/0!"), ("=NA()", "#N/A")])
def test_check_names_an_error_value_in_its_range(book, formula, text):
    book.set_formula("B3", formula)
    book.set_formula("D1", f"=PSH_ICC({INPUTS})")
    book.set_array_formula("E1:F3", f'=PSH_TABLE("PSH_CHECK",3,2,{INPUTS})')
    assert book.get("D1") == VALUE
    level, words = book.get("E1:F3")[0]
    assert level == "error"
    assert text in words


def test_one_result_feeds_another_whatever_their_order(calc, book):
    book.set_formula("D1", "=PSH_ICC(F1:G60)")
    book.set_array_formula("F1:G60", f'=IF(ISBLANK({INPUTS}),"",{INPUTS})')
    book.set("A59", [["no such input"]])
    book.set_formula("B59", '=IF(PSH_ICC(A1:B58)>0,"","x")')
    with calc.counting() as calls:
        book.calculate_all()
    assert book.get("D1") == pytest.approx(PUBLISHED_USD, rel=5e-4)
    assert [(call.label, call.error) for call in calls] == [("PSH_ICC", "")] * 2


def test_a_saved_workbook_is_live_when_opened_again(calc, book, tmp_path):
    book.set_formula("D1", f"=PSH_ICC({INPUTS})")
    with calc.open(book.save_as(tmp_path / "saved.xlsx")) as saved, calc.counting() as calls:
        saved.calculate_all()
        assert saved.formula("D1").upper() == f"=PSH_ICC({INPUTS})"
        assert saved.get("D1") == pytest.approx(PUBLISHED_USD, rel=5e-4)
    assert calls


def test_a_killed_worker_is_restarted_by_the_next_call(calc, book):
    book.set_formula("D1", f"=PSH_ICC({INPUTS})")
    first, killed = book.get("D1"), calc.worker_pid()
    psutil.Process(killed).kill()
    book.calculate_all()
    assert book.get("D1") == first
    assert calc.worker_pid() != killed
