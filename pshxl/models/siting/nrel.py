"""A site for the NREL model: a closed loop of two like valley reservoirs, proportioned as NREL's two examples."""

from collections.abc import Collection

import numpy as np

from pshxl.models.cost.nrel.limits import line_capacity_mw
from pshxl.models.cost.nrel.specs import FT3_PER_ACRE_FT, MW_PER_CFS_FT, bore_ft, head_loss_ft, mended
from pshxl.models.findings import Array, Values
from pshxl.models.siting.target import USUAL_HOURS, Filled, Target, asked, assumed, duration, sized

HEAD, STORAGE = "nominal_head_ft", "upper_area_acres"
ACRE_FT_PER_CFS_H = 3600 / FT3_PER_ACRE_FT
MAX_FRICTION = 0.15  # of the mean head; NREL's small example loses 0.13
VOLTAGES_KV = np.array([138.0, 230.0, 345.0, 500.0, 765.0])
# NREL's small and large example (its Table 2)
DEPTH_FT_BY_ACRE_FT = ((40 * 40, 40), (191 * 101, 101))
LAND_ACRES_BY_WATER_ACRES = ((40 + 35, 800), (191 + 163, 2185))
_LENGTHS = (
    *("upper_depth_ft", "upper_dam_height_ft", "upper_dam_crest_ft", "upper_dam_2_height_ft", "upper_dam_2_crest_ft"),
    *("lower_depth_ft", "lower_dam_height_ft", "lower_dam_crest_ft"),
)
_AREAS = ("upper_area_acres", "lower_area_acres", "land_acres")


def _through(points: tuple[tuple[float, float], tuple[float, float]], x: Array) -> Array:
    """The power law through two points."""
    (x0, y0), (x1, y1) = points
    return y0 * np.power(x / x0, np.log(y1 / y0) / np.log(x1 / x0))


def _mean_head_ft(values: Values) -> Array:
    return values[HEAD] * (1 + values["head_ratio"]) / 2


def _peak_ratio(values: Values) -> Array:
    """Maximum over mean discharge."""
    return np.sqrt(values[HEAD] / _mean_head_ft(values))


def _tunnels(values: Values, mean_cfs: Array) -> Array:
    single_ft = bore_ft(mean_cfs * _peak_ratio(values), 1, values["max_tunnel_velocity_fps"])
    return np.where(single_ft > values["max_tunnel_diameter_ft"], 2, 1)


def _heads_ft(values: Values, mean_cfs: Array, tunnels: Array, at_peak: bool) -> tuple[Array, Array]:
    """Gross head and friction, at the maximum or the mean discharge."""
    peak_cfs = mean_cfs * _peak_ratio(values)
    diameter_ft = bore_ft(peak_cfs, tunnels, values["max_tunnel_velocity_fps"])
    flow_cfs = (peak_cfs if at_peak else mean_cfs) / np.where(mended(values, "mend_head_loss"), tunnels, 1)
    loss_ft = head_loss_ft(flow_cfs, values["conveyance_length_ft"], diameter_ft, values["hazen_williams_c"])
    return values[HEAD] if at_peak else _mean_head_ft(values), loss_ft


def _frictionless_cfs(values: Values, power_mw: Array, at_peak: bool) -> Array:
    head_ft = values[HEAD] * _peak_ratio(values) if at_peak else _mean_head_ft(values)
    return power_mw / (head_ft * values["pump_turbine_efficiency"] * MW_PER_CFS_FT)


def mean_discharge_cfs(values: Values, power_mw: Array, at_peak: bool) -> Array:
    """The mean discharge that gives this maximum (`at_peak`) or mean power.

    Power drops where a second tunnel is added, so two discharges may give it: the one with one tunnel is taken.
    """
    ideal_cfs = _frictionless_cfs(values, power_mw, at_peak)

    def solve(tunnels: Array) -> Array:
        # With x the discharge over the frictionless one, x - share·x^n = 1. That is convex, as a larger tunnel
        # loses less (0 < n < 1), so Newton's method closes in from any start above the root.
        gross_ft, loss_ft = _heads_ft(values, ideal_cfs, tunnels, at_peak)
        share, n = loss_ft / gross_ft, 1 + np.log2(_heads_ft(values, 2 * ideal_cfs, tunnels, at_peak)[1] / loss_ft)
        x = np.maximum(2.0, np.power(2 * share, 1 / (1 - n)))
        for _ in range(6):
            lost = share * np.power(x, n)
            x = x - (x - lost - 1) / (1 - n * lost / x)
        return x * ideal_cfs

    return solve(_tunnels(values, solve(1)))


def _tunnel_velocity_fps(values: Values, target: Target) -> Array:
    """The default, or less where that would lose much of the head, as in the narrow tunnel of a small plant."""
    hours = USUAL_HOURS if target.hours is None else target.hours
    if target.power_mw is not None:
        cfs = _frictionless_cfs(values, target.power_mw, True) / (1 - MAX_FRICTION)
    elif target.volume_acre_ft is not None:
        cfs = target.volume_acre_ft * values["active_storage_fraction"] / (hours * ACRE_FT_PER_CFS_H)
    else:
        cfs = _frictionless_cfs(values, target.energy_mwh / hours, False) / (1 - MAX_FRICTION)
    gross_ft, loss_ft = _heads_ft(values, cfs, 1, False)
    usual_fps = values["max_tunnel_velocity_fps"]
    slower_fps = usual_fps * np.power(MAX_FRICTION * gross_ft / loss_ft, 2 / 4.87)  # loss goes as diameter^-4.87
    return np.minimum(usual_fps, np.maximum(np.round(slower_fps, 1), 1.0))


def _flow(values: Values, target: Target) -> tuple[Array, Filled]:
    """Mean discharge and generation time."""
    active_acre_ft = None
    if target.volume_acre_ft is not None:
        active_acre_ft = target.volume_acre_ft * values["active_storage_fraction"]
    if target.power_mw is None:
        hours = duration(target, None)
        if active_acre_ft is not None:
            return active_acre_ft / (hours.value * ACRE_FT_PER_CFS_H), hours
        return mean_discharge_cfs(values, target.energy_mwh / hours.value, False), hours
    cfs = mean_discharge_cfs(values, target.power_mw, True)
    if active_acre_ft is not None:
        return cfs, duration(target, active_acre_ft / (cfs * ACRE_FT_PER_CFS_H))
    if target.energy_mwh is not None:
        return cfs, duration(target, target.energy_mwh / _power_mw(values, cfs, False))
    return cfs, duration(target, None)


def _power_mw(values: Values, mean_cfs: Array, at_peak: bool) -> Array:
    gross_ft, loss_ft = _heads_ft(values, mean_cfs, _tunnels(values, mean_cfs), at_peak)
    return mean_cfs / _frictionless_cfs(values, 1.0, at_peak) * (1 - loss_ft / gross_ft)


def fill(values: Values, given: Collection[str], target: Target) -> dict[str, Filled]:
    site, filled = dict(values), {}

    def put(key: str, value: Filled) -> None:
        if key not in given:
            site[key], filled[key] = value.value, value

    put(HEAD, asked(target.head_ft))
    put("conveyance_length_ft", assumed(10 * site[HEAD], "Ours: 10 × the head; NREL's examples have 9.2 and 11"))
    basis = f"NREL's default, or less where friction would take over {MAX_FRICTION:.0%} of the head (ours)"
    put("max_tunnel_velocity_fps", assumed(_tunnel_velocity_fps(site, target), basis))
    cfs, hours = _flow(site, target)
    put("generation_time_h", hours)

    active_acre_ft = cfs * hours.value * ACRE_FT_PER_CFS_H
    acre_ft = active_acre_ft / site["active_storage_fraction"]
    basis = "Holds the water for the power and hours"
    if STORAGE in given and "upper_depth_ft" in given:
        put("active_storage_fraction", sized(active_acre_ft / volume_acre_ft(site), basis))
    elif STORAGE in given:
        put("upper_depth_ft", sized(acre_ft / site[STORAGE], basis))
    else:
        depth_ft = _through(DEPTH_FT_BY_ACRE_FT, acre_ft)
        put("upper_depth_ft", assumed(depth_ft, "Ours: by volume, on the power law through NREL's two examples"))
        put(STORAGE, sized(acre_ft / site["upper_depth_ft"], basis))

    basis = "Ours: a new lower reservoir as large as the upper"
    known_acres = site["lower_area_acres"] if "lower_area_acres" in given else 0.0
    depth_ft = np.where(known_acres > 0, np.divide(volume_acre_ft(site), known_acres), site["upper_depth_ft"])
    put("lower_depth_ft", assumed(depth_ft, basis))
    area_acres = np.divide(volume_acre_ft(site), site["lower_depth_ft"])
    put("lower_area_acres", assumed(np.where(site["lower_depth_ft"] > 0, area_acres, 0.0), basis))
    for side in ("upper", "lower"):
        height_ft = 1.2 * site[f"{side}_depth_ft"]
        put(f"{side}_dam_height_ft", assumed(height_ft, "Ours: 1.2 × the depth, as at Eagle Mountain"))
        shore_ft = 2 * np.sqrt(np.pi * FT3_PER_ACRE_FT * site[f"{side}_area_acres"])
        crest_ft = np.where(site[f"{side}_dam_height_ft"] > 0, shore_ft / 4, 0.0)
        put(f"{side}_dam_crest_ft", assumed(crest_ft, "Ours: a quarter of a round shore; Eagle Mountain dams 23%"))

    land_acres = _through(LAND_ACRES_BY_WATER_ACRES, site[STORAGE] + site["lower_area_acres"])
    put("land_acres", assumed(land_acres, "Ours: by water area, on the power law through NREL's two examples"))
    put("access_tunnel_mi", assumed(1.25 * site[HEAD] / 1560, "Ours: Eagle Mountain's, in proportion to the head"))
    put("road_length_mi", assumed(3.61, "Ours: as both of NREL's examples"))
    put("transmission_mi", assumed(20.0, "Ours: between the 13.5 and 30 mi of NREL's examples"))
    circuit_mw = _power_mw(site, cfs, True) / np.where(site["transmission_circuit"] == "double", 2, 1)
    kv = VOLTAGES_KV[np.searchsorted(line_capacity_mw(VOLTAGES_KV[:-1], 1), circuit_mw)]
    put("transmission_kv", assumed(kv, "Ours: the lowest usual voltage that carries the power"))
    put("switchyard_kv", assumed(site["transmission_kv"], "Ours: as the transmission line"))
    return filled


def resize(values: Values, power_mw: Array, hours: Array, units: Array) -> dict[str, Array]:
    """Reservoirs, dams and land keep their shape, so a dam's volume goes nearly as the water's."""
    active_acre_ft = mean_discharge_cfs(values, power_mw, True) * hours * ACRE_FT_PER_CFS_H
    scale = np.cbrt(active_acre_ft / values["active_storage_fraction"] / volume_acre_ft(values))
    return {
        **{key: values[key] * scale for key in _LENGTHS},
        **{key: values[key] * scale**2 for key in _AREAS},
        "generation_time_h": hours,
        "min_units": units,
    }


def volume_acre_ft(values: Values) -> Array:
    return values[STORAGE] * values["upper_depth_ft"] if {STORAGE, "upper_depth_ft"} <= values.keys() else None
