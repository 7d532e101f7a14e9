"""Unit-by-unit operation against Antal 2014, and against the laws that it must keep."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from pshxl.errors import InputError
from pshxl.models.operation.plant import Efficiency, storage_acre_ft
from pshxl.udfs import PSH_CHECK, PSH_SIMULATE
from tests.support.sites import block

EAGLE = {"power_mw": 1300, "units": 4, "head_ft": 1410, "upper_storage_acre_ft": 17_700, "initial_upper_fraction": 0.5}
PUMP = EAGLE | {"pump_efficiency": 0.98}
# The report's examples generate at 1,452.3 ft, with the 3% loss added and not taken off.
TURBINE = EAGLE | {"head_ft": 1452.3, "head_loss": 0}


def profile(*net_mw):
    return [["surplus_mw", "demand_mw"], *([max(mw, 0), max(-mw, 0)] for mw in net_mw)]


def schedule(plant, *net_mw):
    header, *rows = PSH_SIMULATE(plant, profile(*net_mw), "schedule")
    return dict(zip(header, np.array(rows).T, strict=True))


@pytest.mark.parametrize(
    ("equation", "plant", "net_mw", "cfs", "mw"),
    [
        ("8-4", PUMP | {"pump_type": "adjustable"}, 1000, 7973, 1000),
        ("8-5, 8-6", PUMP, 325, 2591, 325),
        ("8-7", PUMP, 700, 5182, 650),
        ("8-8, 8-12", PUMP | {"pump_type": "adjustable"}, 500, 3986, 500),
        ("8-17", TURBINE | {"turbine_efficiency": 0.98, "units": 1}, -1000, -8302, 1000),
        ("8-19, 8-20", TURBINE, -325, -2971, 325),
        ("8-21", TURBINE, -700, -5942, 650),
        ("8-23, 8-24", TURBINE | {"pump_type": "adjustable"}, -325, -2874, 325),
        ("8-25, 8-26, which prints 629", TURBINE | {"pump_type": "adjustable"}, -675, -5748, 650),
        ("8-18, 8-22", TURBINE, -227, 0, 0),
        ("8-18, 8-22", TURBINE, -228, -2971 * 228 / 325, 228),
        ("the third unit from 878 MW", TURBINE, -877, -5942, 650),
        ("the third unit from 878 MW", TURBINE, -878, -2971 * 878 / 325, 878),
    ],
)
def test_the_worked_equations(equation, plant, net_mw, cfs, mw):
    hour = schedule(plant, net_mw)
    assert hour["flow_cfs"][0] == approx(cfs, abs=1)
    assert hour["pump_mw"][0] + hour["generate_mw"][0] == approx(mw)


def test_the_worked_volumes():
    assert round(PSH_SIMULATE(PUMP | {"pump_type": "adjustable"}, profile(500), "pumped_acre_ft")) == 329  # 8-13
    assert round(PSH_SIMULATE(TURBINE | {"pump_type": "adjustable"}, profile(-675), "released_acre_ft")) == 475  # 8-27
    short = PUMP | {"power_mw": 5000, "initial_lower_fraction": 1000 / 17_700}
    assert schedule(short, 5000)["flow_cfs"][0] == approx(12_100)  # 8-11


def test_the_loss_comes_off_the_head_when_generating():
    assert schedule(EAGLE, -325)["flow_cfs"][0] == approx(-2971 * 1452.3 / (0.97 * 1410), abs=1)


@pytest.mark.parametrize(
    ("power_mw", "head_ft", "efficiency", "acre_ft"),
    [(1000, 1245, 0.85, 9220), (400, 1200, 0.85, 3830), (1300, 1410, 0.866, 10_391)],
)
def test_table_6(power_mw, head_ft, efficiency, acre_ft):
    assert storage_acre_ft(power_mw, 10, head_ft, efficiency) == approx(acre_ft, abs=5)
    plant = {"power_mw": power_mw, "head_ft": head_ft, "turbine_efficiency": efficiency, "head_loss": 0}
    assert PSH_SIMULATE(plant, profile(0), "required_storage_acre_ft") == approx(acre_ft, abs=5)
    full = plant | {"initial_upper_fraction": 1}
    assert PSH_SIMULATE(full, profile(*[-power_mw] * 12), "generated_mwh") == approx(10 * power_mw, rel=1e-3)


def test_table_4():
    assert Efficiency(1 / 0.98 - 1, 0.9, 1, motor=0.978, transformer=0.99).pumping == approx(0.854, abs=5e-4)
    assert Efficiency(1 / 0.986 - 1, 0.92, 1, motor=0.983, transformer=0.996).pumping == approx(0.888, abs=5e-4)
    assert Efficiency(0.014, 1, 0.75, generator=0.978, transformer=0.99).generating == approx(0.716, abs=5e-4)


def test_table_4_best_generating_needs_a_turbine_of_90_percent_where_91_is_printed():
    assert Efficiency(0.02, 1, 0.90, generator=0.983, transformer=0.996).generating == approx(0.864, abs=5e-4)
    assert Efficiency(0.02, 1, 0.91, generator=0.983, transformer=0.996).generating == approx(0.873, abs=5e-4)


def test_a_whole_cycle_returns_the_cycle_efficiency_however_the_head_moves():
    parts = {"motor_efficiency": 0.98, "generator_efficiency": 0.97, "transformer_efficiency": 0.99}
    plant = EAGLE | parts | {"operational_efficiency": 0.96, "upper_drawdown_ft": 142, "lower_drawdown_ft": 167}
    found = {
        row[0]: row[1]
        for row in PSH_SIMULATE(plant | {"initial_upper_fraction": 0}, profile(*[2e3] * 30, *[-2e3] * 30))
    }
    by_hand = 0.91 * 0.98 * 0.99 / 1.03 * 0.97 * 0.89 * 0.97 * 0.99 * 0.96
    assert found["generated_mwh"] / found["pumped_mwh"] == approx(by_hand)
    assert found["cycle_efficiency"] == approx(by_hand)


def test_a_moving_head_against_an_ode_solver():
    plant = EAGLE | {"upper_drawdown_ft": 142, "lower_drawdown_ft": 167, "initial_upper_fraction": 0}

    def acre_ft_per_h(_, volume):
        head_ft = 2343 + 142 * volume / 17_700 - (1092 - 167 * volume / 17_700)
        return 1300e6 * 0.91 * 550 / 746 / (62.4 * 1.03 * head_ft) * 3600 / 43560

    solved = solve_ivp(acre_ft_per_h, (0, 12), [0], t_eval=range(1, 13), rtol=1e-10, atol=1e-8).y[0]
    assert schedule(plant | {"head_ft": 1405.5}, *[1300] * 12)["upper_acre_ft"] == approx(solved)


@pytest.mark.parametrize(
    ("power_mw", "units", "head_ft", "acre_ft"),
    [(1000, 4, 1245, 14_300), (400, 3, 1200, 6400), (1300, 4, 1410, 17_700)],
)
def test_tables_7_and_8_in_direction(power_mw, units, head_ft, acre_ft):
    plant = {"power_mw": power_mw, "units": units, "head_ft": head_ft, "upper_storage_acre_ft": acre_ft}
    week = profile(*(600 * np.cos(np.arange(168) * np.pi / 12)))
    table = {row[0]: row[1:3] for row in PSH_SIMULATE(plant, week, "comparison")}
    for key in ("pumped_mwh", "generated_mwh"):
        fixed, adjustable = table[key]
        assert 0 < fixed < adjustable == PSH_SIMULATE(plant | {"pump_type": "adjustable"}, week, key)
        assert PSH_SIMULATE(plant, week, f"adjustable_extra_{key}") == approx(adjustable - fixed)


def test_sharing_lets_one_more_unit_in():
    hours = schedule(EAGLE | {"load_sharing": "yes"}, -700, -680, -400)
    assert list(hours["generate_mw"]) == approx([700, 650, 325])
    assert list(hours["units_running"]) == [3, 2, 1]


def test_quarter_hours_in_other_units_give_the_hours_result():
    quarters = [[f"2024-01-01 0{n // 4}:{n % 4 * 15:02}", 0.7 if n < 4 else -0.3] for n in range(8)]
    for key in ("pumped_mwh", "generated_mwh", "final_upper_acre_ft"):
        found = PSH_SIMULATE(EAGLE, [["time", "Net surplus (GW)"], *quarters], key)
        assert found == approx(PSH_SIMULATE(EAGLE, profile(700, -300), key))


_SHARE = st.floats(0, 1, allow_subnormal=False)
_PLANTS = st.fixed_dictionaries(
    {
        **{"power_mw": st.floats(1, 2000), "pump_mw": st.floats(1, 2000), "units": st.integers(1, 8)},
        **{"pump_type": st.sampled_from(["fixed", "adjustable"]), "load_sharing": st.booleans()},
        **{"min_generation": _SHARE, "min_pumping": _SHARE, "head_ft": st.floats(201, 2500)},
        **{"upper_storage_acre_ft": st.floats(1, 8000), "lower_storage_acre_ft": st.floats(1, 8000)},
        **{"upper_drawdown_ft": st.floats(0, 200), "lower_drawdown_ft": st.floats(0, 200)},
        **{"initial_upper_fraction": _SHARE, "initial_lower_fraction": _SHARE},
    }
)


@settings(max_examples=300)
@given(_PLANTS, st.lists(st.integers(-25_000, 25_000).map(lambda n: n / 10), min_size=1, max_size=60))
def test_water_is_conserved_and_every_limit_holds_in_every_hour(plant, net_mw):
    run, net_mw, tiny = schedule(plant, *net_mw), np.array(net_mw), 1e-5
    volumes, rise_ft = {}, {}
    for side in ("upper", "lower"):
        capacity = plant[f"{side}_storage_acre_ft"]
        volumes[side] = edges = np.r_[capacity * plant[f"initial_{side}_fraction"], run[f"{side}_acre_ft"]]
        assert ((edges >= 0) & (edges <= capacity)).all()
        rise_ft[side] = plant[f"{side}_drawdown_ft"] * ((edges[1:] + edges[:-1]) / 2 / capacity - 0.5)
    assert np.diff(volumes["upper"]) == approx(run["flow_cfs"] / 12.1, abs=1e-8)
    assert np.diff(volumes["lower"]) == approx(-run["flow_cfs"] / 12.1, abs=1e-8)
    assert run["head_ft"] == approx(plant["head_ft"] + rise_ft["upper"] - rise_ft["lower"])

    adjustable = plant["pump_type"] == "adjustable"
    water_mw = 62.4 * run["flow_cfs"] * run["head_ft"] * 746 / 550 / 1e6
    assert run["pump_mw"] == approx(np.maximum(water_mw, 0) * 1.03 / 0.91, abs=tiny)
    assert run["generate_mw"] == approx(np.maximum(-water_mw, 0) * 0.97 * (0.92 if adjustable else 0.89), abs=tiny)

    modes = (
        ("pump_mw", "pump_mw", net_mw, plant["min_pumping"] if adjustable else 1, "lower", "upper"),
        ("generate_mw", "power_mw", -net_mw, plant["min_generation"], "upper", "lower"),
    )
    for column, rating, wanted_mw, minimum, source, sink in modes:
        unit_mw, on = plant[rating] / plant["units"], run[column] > 0
        load_mw, running = run[column][on] / run["running_share"][on], run["units_running"][on]
        assert (load_mw <= wanted_mw[on] + tiny).all() and (running <= plant["units"]).all()
        assert ((load_mw >= minimum * running * unit_mw - tiny) & (load_mw <= running * unit_mw + tiny)).all()
        # Nor is anything left undone: every whole unit that is wanted runs, until a reservoir stops it.
        stopped = (volumes[source][1:] < tiny) | (volumes[sink][1:] > plant[f"{sink}_storage_acre_ft"] - tiny)
        whole_mw = np.minimum(wanted_mw // unit_mw, plant["units"]) * unit_mw
        assert (stopped | (run[column] >= whole_mw - tiny)).all()


@pytest.mark.parametrize(
    ("changes", "table", "words"),
    [
        ({}, [["surplus_mw", "demand_mw"], [1, 0], [0, -5]], "row 3, demand_mw: -5 is not allowed"),
        ({}, [["surplus_mw", "demand_mw"], [1, None], [0, 5]], "row 2: demand_mw is blank"),
        ({}, [["demand_mw"], [5]], "Give surplus_mw and demand_mw"),
        ({}, [[5, 0]], "needs a header"),
        ({}, None, "needs a header"),
        ({"units": 2.5}, profile(1), "units .* a whole number"),
        ({"head_ft": 100, "upper_drawdown_ft": 200}, profile(1), "no head is left"),
        ({"design_head_ft": 100}, profile(1), "is an input of modular, not of simulate"),
    ],
)
def test_bad_input_is_named(changes, table, words):
    with pytest.raises(InputError, match=words):
        PSH_SIMULATE(EAGLE | changes, table)


@pytest.mark.parametrize(
    ("changes", "table", "words"),
    [
        ({}, profile(1300, -300), "No errors"),
        ({}, [["surplus_mw", "demand_mw"], [1400, 100], [0, 300]], "1 steps have both"),
        ({"initial_upper_fraction": 0}, profile(-300, 400), "never generates"),
        ({}, profile(300, -300), "never pumps"),
        ({}, profile(400, -1300), "that water was never pumped"),
        ({"lower_storage_acre_ft": 12_000}, profile(1300, -300), "is the smaller"),
    ],
)
def test_warnings(changes, table, words):
    assert words in PSH_CHECK(block(EAGLE, **changes), table)[0][1]
