"""Rooftop tanks against ORNL 2015, section 6, and pressure vessels against numerical integration."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from pshxl.udfs import PSH_BUILDING, PSH_CHECK, PSH_GLIDES
from pshxl.udfs.small_scale import glides_stroke
from tests.support.sites import block

# Height in ft, average load in kW, storage in kWh, volume in gal, tanks.
TABLE_18 = [
    (943, 15_800, 2370, 890_446, 40),
    (739, 8150, 1223, 586_105, 26),
    (638, 5700, 855, 474_806, 21),
    (677, 14_600, 2190, 1_146_111, 51),
    (798, 13_400, 2010, 892_410, 40),
    (601, 1590, 239, 140_600, 6),
    (353, 3380, 507, 508_867, 23),
    (705, 8710, 1307, 656_586, 29),
]
ROUND_GALLONS = 7.5 / 7.48052 * 11.81 / 11.814  # the report's 7.5 gal/ft³ and 11.81, over the exact figures


def results(function, **inputs):
    return {row[0]: row[1] for row in function(inputs)}


def test_the_best_existing_roof():
    found = results(PSH_BUILDING, height_ft=1045, storage_gal=50_000, pipe_diameter_in=8)
    assert [round(found[key]) for key in ("power_kw", "duration_min", "energy_kwh")] == [306, 29, 148]
    assert found["water_weight_lb"] == approx(50_000 * 8.34, rel=1e-3)


@pytest.mark.parametrize(("height_ft", "load_kw", "kwh", "gal", "tanks"), TABLE_18)
def test_table_18(height_ft, load_kw, kwh, gal, tanks):
    found = results(PSH_BUILDING, height_ft=height_ft, average_load_kw=load_kw)
    assert found["target_kwh"] == approx(kwh, abs=0.5)
    assert found["target_gal"] * ROUND_GALLONS == approx(gal, rel=1e-5)
    assert round(found["target_gal"] * ROUND_GALLONS / 22_500) == tanks  # to the nearest; we round up
    assert 0 <= found["target_tanks"] - found["target_gal"] / 22_500 < 1


def test_the_reports_2_gwh_is_2_mwh():
    gal = PSH_BUILDING({"height_ft": 601, "average_load_kw": 2000, "load_share": 1}, "target_gal")
    assert gal * ROUND_GALLONS == approx(1_179_035, rel=1e-5)


def test_the_prototype_is_within_the_published_round_trip():
    found = results(PSH_GLIDES, energy_kwh=2)
    assert 0.70 <= found["round_trip_efficiency"] <= 0.82
    assert [found["min_head_m"], found["max_head_m"]] == approx([700, 1300], rel=0.02)
    assert PSH_GLIDES({"vessel_volume_m3": found["vessel_volume_m3"]}, "energy_kwh") == approx(2)


@pytest.mark.parametrize("index", [1, 1 + 1e-12, 1.2, 1.4])
def test_work_against_integration(index):
    found = results(PSH_GLIDES, vessel_volume_m3=3, polytropic_index=index)
    air_m3 = 3 - found["water_volume_m3"]
    assert 70 * (3 / air_m3) ** index == approx(130)
    cooled_bar = 70 * 3 / air_m3  # Boyle, back at the first temperature

    def kwh(full_bar):
        return quad(lambda volume: (full_bar * (air_m3 / volume) ** index - 1.01325) * 1e5, air_m3, 3)[0] / 3.6e6

    assert found["charge_kwh"] == approx(kwh(130) / 0.855)
    assert found["energy_kwh"] == approx(kwh(130) * 0.855)
    assert found["cooled_energy_kwh"] == approx(kwh(cooled_bar) * 0.855)
    assert found["cooled_round_trip_efficiency"] == approx(kwh(cooled_bar) / kwh(130) * 0.855**2)
    assert found["temperature_rise_k"] == approx(293.15 * (130 / cooled_bar - 1), abs=1e-6)
    stroke = np.array(glides_stroke({"vessel_volume_m3": 3, "polytropic_index": index}))
    assert [stroke[0, 1], *stroke[-1, 1:]] == approx([70, 130, cooled_bar])


@pytest.mark.parametrize(
    ("inputs", "level", "words"),
    [
        ({"height_ft": 500}, "ok", "No errors"),
        ({"height_ft": 500, "storage_gal": 60_000}, "warning", "storage_gal is 60,000, over 50,000"),
        ({"height_ft": 500, "pipe_diameter_in": "1 ft"}, "warning", "pipe_diameter_in is 12"),
        ({"height_ft": 500, "turbine_efficiency": 90}, "error", "For 90% type 0.9"),
        ({"storage_gal": 500}, "error", "height_ft"),
        ({"energy_kwh": 2}, "ok", "No errors"),
        ({"max_pressure_bar": 140}, "error", "Give vessel_volume_m3 or energy_kwh"),
        ({"energy_kwh": 2, "vessel_volume_m3": 2}, "error", "Give only one"),
        ({"energy_kwh": 2, "max_pressure_bar": 70}, "error", "must be above min_pressure_bar"),
        ({"energy_kwh": 2, "min_pressure_bar": 2}, "error", "could not push the water out"),
        ({"energy_kwh": 2, "max_pressure_bar": "20 MPa"}, "warning", "200, over the 160 bar"),
    ],
)
def test_checks(inputs, level, words):
    [found] = PSH_CHECK(block(inputs))
    assert found[0] == level and words in found[1]
