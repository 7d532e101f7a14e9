"""Two checks on dispatch that share no code with it: a replay of a schedule, and a plain mixed-integer model."""

import csv
from math import ceil

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.support.markets import MARKETS

CHECK_PLANT = {"power_mw": 5, "storage_mwh": 50}
DEFAULTS = {
    **{"round_trip_efficiency": 0.75, "units": 1, "pump_type": "fixed", "min_pumping": 0.7, "min_generation": 0.6},
    **{"max_generation": 1, "initial_storage_mwh": 0, "start_cost_usd": 0, "variable_om_usd_per_mwh": 0},
    "reserve_water_h": 0,
}
RESERVES = ("regulation", "regulation_up", "regulation_down", "spinning", "non_spinning")


def tidy(name, **columns):
    """Columns of a real file, each the sum of those named."""
    with (MARKETS / "tidy" / f"{name}.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        key: np.array([sum(float(row[n]) for n in names.split("+")) for row in rows]) for key, names in columns.items()
    }


def table(prices, step_h=1):
    rows = np.column_stack(list(prices.values())).tolist()
    if step_h == 1:
        return [list(prices), *rows]
    times = np.datetime64("2023-01-01T00:00") + np.arange(len(rows)) * round(60 * step_h)
    return [["time", *prices], *([str(time), *row] for time, row in zip(times, rows, strict=True))]


def synthetic_prices(steps, seed, reserves=(), negative=False, step_h=1):
    rng, hours = np.random.default_rng(seed), np.arange(steps) * step_h
    energy = 35 + 18 * np.sin((hours - 11) * np.pi / 12) + rng.normal(0, 9, steps) + 250 * (rng.random(steps) < 0.02)
    if negative:
        energy -= 400 * rng.random(steps) * (np.sin(hours / 7 + seed) > 0.3)
    return {"energy": energy, **{key: rng.gamma(1.5, 2 if key == "non_spinning" else 8, steps) for key in reserves}}


def _unit_limits(plant):
    p = {**DEFAULTS, "pump_mw": plant["power_mw"], **plant}
    turbine, pump = p["power_mw"] / p["units"], p["pump_mw"] / p["units"]
    least_pump = pump * (p["min_pumping"] if p["pump_type"] == "adjustable" else 1)
    return p, turbine * p["min_generation"], turbine * p["max_generation"], least_pump, pump


def replay(plant, prices, schedule, step_h=1):
    """Assert every constraint, step by step, and return the revenue."""
    p, least_out, most_out, least_in, most_in = _unit_limits(plant)
    steps = [dict(zip(schedule[0], row, strict=True)) for row in schedule[1:]]
    assert len(steps) == len(prices["energy"])
    slack, level, usd, before = 1e-6 * p["power_mw"], p["initial_storage_mwh"], 0.0, (0, 0)
    idle, needed = [s["units_generating"] + s["units_pumping"] == 0 for s in steps], ceil(2 / step_h - 1e-9)
    for t, s in enumerate(steps):
        out, pump, turbines, pumps = s["generate_mw"], s["pump_mw"], s["units_generating"], s["units_pumping"]
        up, down = s["regulation_mw"] + s["regulation_up_mw"], s["regulation_mw"] + s["regulation_down_mw"]
        assert min(s[f"{key}_mw"] for key in ("generate", "pump", *RESERVES)) >= -slack
        assert turbines * pumps == 0 and turbines + pumps in range(p["units"] + 1)
        if pumps:
            assert out == s["spinning_mw"] == 0
            assert pumps * least_in - slack <= pump - up and pump + down <= pumps * most_in + slack
        else:
            assert pump == 0
            assert turbines * least_out - slack <= out - down
            assert out + up + s["spinning_mw"] <= turbines * most_out + slack
        if s["non_spinning_mw"]:
            assert s["non_spinning_mw"] <= p["units"] * most_out + slack
            firsts = range(max(0, t - needed + 1), min(t, len(steps) - needed) + 1)
            assert any(all(idle[first : first + needed]) for first in firsts)
        level += step_h * (p["round_trip_efficiency"] * pump - out)
        assert -slack <= level <= p["storage_mwh"] + slack and abs(level - s["level_mwh"]) <= slack
        assert pumps or p["reserve_water_h"] * (up + s["spinning_mw"] + s["non_spinning_mw"]) <= level + slack
        usd += step_h * (prices["energy"][t] * (out - pump) - p["variable_om_usd_per_mwh"] * out)
        usd += step_h * sum(prices[key][t] * s[f"{key}_mw"] for key in RESERVES if key in prices)
        usd -= p["start_cost_usd"] * (max(0, turbines - before[0]) + max(0, pumps - before[1]))
        before = turbines, pumps
    assert level >= p["initial_storage_mwh"] - slack
    return usd


def oracle(plant, prices, step_h=1, gap=1e-7):
    """The optimum, by HiGHS. Regulation is `regulation`, or separate bids up and down."""
    p, least_out, most_out, least_in, most_in = _unit_limits(plant)
    count, units, needed = len(prices["energy"]), p["units"], ceil(2 / step_h - 1e-9)
    price = {key: prices.get(key, np.zeros(count)) for key in ("energy", *RESERVES)}
    # name: upper limit, whether whole, USD for one
    variables = {
        "out": (np.inf, 0, step_h * (price["energy"] - p["variable_om_usd_per_mwh"])),
        "pump": (np.inf, 0, -step_h * price["energy"]),
        "level": (p["storage_mwh"], 0, 0),
        **dict.fromkeys(("turbines", "pumps"), (units, 1, 0)),
        "generating": (1, 1, 0),
        **dict.fromkeys(("turbine_starts", "pump_starts"), (np.inf, 0, -p["start_cost_usd"])),
        **{key: (np.inf if key in prices else 0, 0, step_h * price[key]) for key in RESERVES},
        **{f"pump_{key}": (np.inf if key in prices else 0, 0, step_h * price[key]) for key in RESERVES[:3]},
        "idle_run": (int("non_spinning" in prices), 1, 0),  # one of two hours begins here
    }
    one, last, constraints = sparse.eye(count), sparse.eye(count, k=-1), []

    def add(low=-np.inf, high=0.0, **terms):
        blocks = [terms.get(name, 0) for name in variables]
        matrix = sparse.hstack([each if sparse.issparse(each) else each * one for each in blocks])
        constraints.append(LinearConstraint(matrix, low, high))

    start = np.r_[p["initial_storage_mwh"], np.zeros(count - 1)]
    add(start, start, level=one - last, out=step_h, pump=-step_h * p["round_trip_efficiency"])
    add(start[::-1], np.inf, level=1)
    add(out=1, regulation=1, regulation_up=1, spinning=1, turbines=-most_out)
    add(out=-1, regulation=1, regulation_down=1, turbines=least_out)
    add(pump=1, pump_regulation=1, pump_regulation_down=1, pumps=-most_in)
    add(pump=-1, pump_regulation=1, pump_regulation_up=1, pumps=least_in)
    add(turbines=1, generating=-units)
    add(high=units, pumps=1, generating=units)
    add(turbines=one - last, turbine_starts=-1)
    add(pumps=one - last, pump_starts=-1)
    if "non_spinning" in prices:
        add(high=(np.arange(count) <= count - needed).astype(float), idle_run=1)
        add(non_spinning=1, idle_run=-units * most_out * sum(sparse.eye(count, k=-lag) for lag in range(needed)))
        add(high=units * most_out, non_spinning=1, turbines=most_out, pumps=most_out)
        for lag in range(needed):
            add(high=units, turbines=1, pumps=1, idle_run=units * sparse.eye(count, k=-lag))
    if hours := p["reserve_water_h"]:
        add(regulation=hours, regulation_up=hours, spinning=hours, non_spinning=hours, level=-1)
    upper, whole, usd = (np.concatenate([np.broadcast_to(v[at], count) for v in variables.values()]) for at in range(3))
    found = milp(
        -usd, constraints=constraints, integrality=whole, bounds=Bounds(0, upper), options={"mip_rel_gap": gap}
    )
    assert found.success
    return -found.fun


def random_case(seed, steps=36):
    """A plant whose limits fall on no round grid, with its prices and its step."""
    rng = np.random.default_rng(seed)
    power_mw, step_h = rng.uniform(2, 400), rng.choice([1, 1, 1, 0.5, 0.25])
    plant = {
        "power_mw": power_mw,
        "storage_mwh": power_mw * rng.uniform(1.5, 12) * step_h,
        "pump_mw": power_mw * rng.uniform(0.7, 1.3),
        "round_trip_efficiency": rng.uniform(0.65, 0.9),
        "units": int(rng.integers(1, 5)),
        "pump_type": str(rng.choice(["fixed", "fixed", "adjustable"])),
        "min_generation": rng.uniform(0.2, 0.9),
        "max_generation": rng.choice([1, 1.1]),
        "start_cost_usd": rng.choice([0, 0, power_mw * rng.uniform(1, 8)]),
        "variable_om_usd_per_mwh": rng.choice([0, 1.7]),
    }
    plant["initial_storage_mwh"] = rng.choice([0, rng.uniform(0, plant["storage_mwh"])])
    reserves = [(), (), ("regulation", "spinning"), ("regulation", "non_spinning"), RESERVES[1:]][rng.integers(5)]
    plant["separate_regulation"] = "regulation_up" in reserves
    return plant, synthetic_prices(steps, seed, reserves, rng.random() < 0.4, step_h), step_h
