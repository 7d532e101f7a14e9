"""Peak shaving against a linear programme, and by hand."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from pshxl import InputError
from pshxl.files.markets import Choices, import_series
from pshxl.udfs import PSH_PEAKSHAVE
from tests.support.markets import MARKETS, needs_markets
from tests.support.sites import keyed, records


def least_peak_mw(plant, load_mw):
    """Variables: generate and pump in each hour, then the peak."""
    one, steps, start = np.eye(len(load_mw)), len(load_mw), plant["initial_storage_mwh"]
    change = np.c_[-np.tril(np.ones_like(one)), 0.75 * np.tril(np.ones_like(one)), np.zeros(steps)]
    matrix = np.r_[np.c_[-one, one, -np.ones(steps)], change, -change, -change[-1:]]
    limits = np.r_[-load_mw, [plant["storage_mwh"] - start] * steps, [start] * steps, 0]
    return linprog(
        np.r_[np.zeros(2 * steps), 1], matrix, limits, bounds=[(0, plant["power_mw"])] * 2 * steps + [(0, None)]
    ).fun


def check_schedule(plant, load, step_h):
    _, load_mw, generate, pump, level, net = zip(*PSH_PEAKSHAVE(plant, load, "schedule")[1:], strict=True)
    generate, pump = np.array(generate), np.array(pump)
    assert level == approx(plant.get("initial_storage_mwh", 0) + step_h * np.cumsum(0.75 * pump - generate), abs=1e-5)
    assert min(level) >= 0 and max(level) <= plant["storage_mwh"] + 1e-6 and not (generate * pump).any()
    assert max(generate.max(), pump.max()) <= plant["power_mw"] + 1e-6
    assert net == approx(load_mw + pump - generate)


@pytest.mark.parametrize("seed", range(12))
def test_the_least_peak(seed):
    rng = np.random.default_rng(seed)
    plant = {
        "power_mw": rng.uniform(1, 9),
        "storage_mwh": rng.uniform(5, 40),
        "initial_storage_mwh": rng.choice([0, 4]),
    }
    load_mw = 30 + 8 * np.sin(np.arange(96) * np.pi / 12) + rng.normal(0, 2, 96)
    load = [["load_mw"], *load_mw[:, None].tolist()]
    assert PSH_PEAKSHAVE(plant, load, "peak_after_mw") == approx(least_peak_mw(plant, load_mw), abs=1e-5)
    check_schedule(plant, load, 1)


def test_savings_by_hand():
    """January has one hour of 20 MW over a base of 10. February is flat, and takes the 50 MWh left evenly."""
    load = [["load (kW)"], *[[20_000 if hour == 400 else 10_000] for hour in range(24 * 59)]]
    plant = {"power_mw": 4, "storage_mwh": 50, "demand_charge_usd_per_kw_month": 10, "energy_price_usd_per_mwh": 30}
    found = keyed(PSH_PEAKSHAVE(plant, load))
    assert (found["demand_savings_usd"], found["energy_lost_mwh"]) == approx((10_000 * (4 + 50 / 672), 54 / 0.75 - 54))
    assert found["net_savings_usd"] == approx(10_000 * (4 + 50 / 672) - 18 * 30)
    assert [row["peak_after_mw"] for row in records(PSH_PEAKSHAVE(plant, load, "months")).values()] == approx(
        [16, 10 - 50 / 672]
    )
    with pytest.raises(InputError, match="no demand charge"):
        PSH_PEAKSHAVE({"power_mw": 4, "storage_mwh": 50}, load, "net_savings_usd")


@needs_markets
def test_the_real_campus_load():
    choices = Choices("TotalCampusLoad", load=True, unit="kW", repeats="max")
    load, plant = (
        import_series([MARKETS / "load/UCSD_DemandCharge.csv"], choices).rows,
        {"power_mw": 5, "storage_mwh": 25},
    )
    whole, windows = (records(PSH_PEAKSHAVE(plant | {"horizon": each}, load, "months")) for each in ("whole", 336))
    assert len(whole) == 26
    assert whole["2018-07"]["peak_before_mw"] == max(mw for time, mw in load[1:] if time.startswith("2018-07"))
    assert all(0 < row["reduction_mw"] <= 5 + 1e-6 for row in whole.values())
    assert windows["2018-01"]["peak_after_mw"] >= whole["2018-01"]["peak_after_mw"] - 1e-6
    check_schedule(plant | {"horizon": 336}, load, 0.25)
