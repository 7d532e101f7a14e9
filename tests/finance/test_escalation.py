import pytest

from pshxl.udfs import PSH_CHECK, PSH_ESCALATE


def test_cpi_u_is_the_default():
    assert PSH_ESCALATE(100, 2009, 2022) == pytest.approx(100 * 292.655 / 214.537)
    assert PSH_ESCALATE([[100]], [["2022"]], [[2009.0]], [["CPI-U"]], [[None]]) == pytest.approx(73.3071, abs=1e-4)


@pytest.mark.parametrize(
    ("year", "factor"), [(1980, 2.88), (1985, 2.20), (1990, 1.81), (1995, 1.56), (2000, 1.38), (2005, 1.21)]
)
def test_cpi_u_gives_the_cpi_column_of_ornl_table_5(year, factor):
    assert round(PSH_ESCALATE(1, year, 2015), 2) == factor


@pytest.mark.parametrize(
    ("index", "year", "factor"),
    [
        ("usbr_structures", 1980, 2.78),
        ("USBR Equipment", 1990, 1.86),
        ("usbr_composite", 2000, 1.65),
        ("usace_composite", 2005, 1.31),
        ("ENR", 1985, 2.39),
        ("ornl_cpi", 2010, 1.09),
    ],
)
def test_ornl_table_5(index, year, factor):
    assert PSH_ESCALATE(1, year, 2015, index) == pytest.approx(factor)


def test_a_year_between_two_listed_ones_is_interpolated_and_said_to_be():
    assert PSH_ESCALATE(1, 2012, 2015, "enr") == pytest.approx(1.12 ** (3 / 5))
    assert "interpolated" in PSH_CHECK("PSH_ESCALATE", 1, 2012, 2015, "enr")[0][1]


def test_a_year_beyond_the_index_needs_a_rate():
    with pytest.raises(ValueError, match=r"to_year is 2022, and ENR covers 1980 to 2015\. Give rate"):
        PSH_ESCALATE(1, 2010, 2022, "enr")
    assert PSH_ESCALATE(1, 2010, 2022, "enr", "3%") == pytest.approx(1.12 * 1.03**7)
    assert PSH_ESCALATE(1, 1970, 1980, "enr", 0.05) == pytest.approx(1.05**10)
    assert PSH_ESCALATE(7, 2040, 2040) == 7


def test_a_part_year_of_cpi_u_is_noted():
    assert PSH_CHECK("PSH_ESCALATE", 1, 2022, 2026) == [["note", "CPI-U for 2026 is the average of 5 months."]]


@pytest.mark.parametrize(
    "table",
    [
        [["year", "index"], [2020, 80], [2024, 100]],
        [[2024, 100], [None, None], ["2020", "80"]],
        [["Year", "Handy-Whitman"], [2020, 80], [2021, None], [2024, 100]],
        [["My index", None, None], ["Level", "Note", "Year"], [80, "", 2020], [100, "draft", 2024]],
    ],
)
def test_own_index(table):
    assert PSH_ESCALATE(8, 2020, 2024, table) == pytest.approx(10)


def test_a_range_keeps_its_shape_and_blanks():
    assert PSH_ESCALATE([[1, None], ["$2", 0]], 2010, 2015, "enr") == [
        [pytest.approx(1.12), ""],
        [pytest.approx(2.24), 0],
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((None, 2020, 2022), "usd.*blank"),
        ((1, None, 2022), "from_year.*blank"),
        ((1, 22, 2022.5), "(?s)from_year.*to_year"),
        ((1, 2020, 2040, None, 3), "For 3% type 0.03"),
        ((1, 2010, 2015, "usbr"), "use one of cpi_u"),
        ((1, 2020, 2021, [[2020, 0], [2021, 5]]), "above 0"),
        ((1, 2020, 2021, [[2020, 1], [2020, 2]]), "2020 is listed twice"),
        ((1, 2020, 2021, [["year", "index"], [None, None]]), "no levels"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        PSH_ESCALATE(*arguments)
