"""Quantity and unit cost of each line of the NREL model (NREL 2024, section 4.3)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pshxl.models.cost.curves import Curves, Reading
from pshxl.models.cost.estimate import Design, Rate
from pshxl.models.cost.nrel.specs import DRAFT_TUBE_LENGTH_FT, mended
from pshxl.models.escalation import PriceIndex
from pshxl.models.findings import Array, Values

BASE_YEAR = 2022
EPRI_INFLATION = 2.4063214  # from the prices of EPRI's curves to 2022, as in NREL's workbook
LAND_VALUES_YEAR = 2021
FT_PER_MI = 5280
GPM_PER_CFS = 448.83
SMALL_PLANT_UP_TO_MW = 100
SMALL_TURBINE_FACTOR = 1.2009
DOUBLE_CIRCUIT_FACTOR = 1.6005
TERRAIN_FACTORS = {
    **{"flat": 1.0, "farmland": 1.0, "desert": 1.05, "wetland": 1.2, "suburban": 1.27},
    **{"rolling": 1.4, "urban": 1.59, "mountain": 1.75, "forested": 2.25},
}
MARKUPS = ("mobilization", "sales_tax", "contingency", "epc", "developer_cost", "overhead_profit")


def dam_volume_yd3(height_ft: Array, crest_ft: Array) -> Array:
    return np.where(height_ft > 0, (0.09 * height_ft**2 + 3.9 * height_ft + 70.7) * crest_ft, 0.0)


def dam_usd_per_yd3(volume_yd3: Array) -> Array:
    """The formula has a pole at 50,000 yd³, so below 100,000 it is held at its value there, 15.5."""
    million_yd3 = np.maximum(volume_yd3, 100_000) / 1e6
    return 7.75 * million_yd3 / (million_yd3 - 0.05)


def _curve(quantity: Array, reading: Reading, scale: Array = 1.0, applicable: Array = True) -> Rate:
    return Rate(quantity, reading.y * scale, applicable, reading=reading)


def _dam(values: Values, spillway: str, *embankments: str) -> Rate:
    """Each embankment is priced alone; the line's unit cost is their mean by volume."""
    volumes = [dam_volume_yd3(values[f"{name}_height_ft"], values[f"{name}_crest_ft"]) for name in embankments]
    volume_yd3 = sum(volumes)
    cost_usd = sum(volume * dam_usd_per_yd3(volume) for volume in volumes)
    unit_cost = np.where(volume_yd3 > 0, cost_usd / volume_yd3, dam_usd_per_yd3(0))
    return Rate(volume_yd3, unit_cost * np.where(values[spillway] == "large", 1.2, 1.0))


def _waterways(values: Values, s: Values, curves: Curves) -> dict[str, Rate]:
    head_ft, tunnels, diameter_ft = values["nominal_head_ft"], s["tunnels"], s["tunnel_diameter_ft"]
    cavern, buried, tunnelled = s["underground_station"], s["underground_penstock"], s["tunnelled"]
    tunnel_ft, penstocks_ft = s["tunnel_length_ft"], s["units"] * s["penstock_length_ft"]
    tunnel = curves.read(
        "concrete_lined_tunnel", diameter_ft, tunnel_ft / FT_PER_MI, condition=values["tunneling_condition"]
    )
    upper_intake = curves.read("intake", diameter_ft, variant=values["upper_intake"])
    lower_intake = curves.read("intake", diameter_ft, variant=values["lower_intake"])
    shaft = curves.read("vertical_shaft", diameter_ft)
    steel = curves.read("steel_lined_tunnel", s["penstock_diameter_ft"], head_ft)
    draft_tube = curves.read("steel_lined_tunnel", s["draft_tube_diameter_ft"], head_ft - s["min_gross_head_ft"])
    surface = curves.read("surface_penstock", s["penstock_diameter_ft"], head_ft)
    return {
        "upper_dam": _dam(values, "upper_spillway", "upper_dam", "upper_dam_2"),
        "upper_intake": _curve(tunnels, upper_intake, 1e6),
        "lower_intake": _curve(tunnels, lower_intake, 1e6, cavern),
        "lower_dam": _dam(values, "lower_spillway", "lower_dam"),
        "upper_tunnels": _curve(tunnels * tunnel_ft, tunnel, applicable=tunnelled),
        "vertical_shaft": _curve(tunnels * s["mean_gross_head_ft"], shaft, applicable=tunnelled),
        "penstock_tunnels": _curve(penstocks_ft, steel, applicable=buried),
        "draft_tube_tunnels": _curve(s["units"] * DRAFT_TUBE_LENGTH_FT, draft_tube, applicable=cavern),
        "tailrace_tunnels": _curve(tunnels * tunnel_ft, tunnel, applicable=cavern),
        "surface_penstock": _curve(penstocks_ft, surface, 1e3, ~buried),
    }


def _station(values: Values, s: Values, curves: Curves) -> dict[str, Rate]:
    power_kw, units, rating_mw = 1000 * s["max_power_mw"], s["units"], s["unit_rating_mw"]
    station = np.where(s["underground_station"], "underground", "surface")
    geology = values["station_geology"]
    structure = curves.read(
        "powerplant_structure", values["nominal_head_ft"], rating_mw, units, station=station, condition=geology
    )
    equipment = curves.read("power_station_equipment", s["mean_gross_head_ft"], rating_mw, units, station=station)
    return {
        "powerplant_structure": _curve(power_kw, structure),
        "power_station_equipment": _curve(power_kw, equipment, applicable=s["mean_power_mw"] > SMALL_PLANT_UP_TO_MW),
    }


def _small_equipment(values: Values, s: Values, curves: Curves) -> dict[str, Rate]:
    small = s["mean_power_mw"] <= SMALL_PLANT_UP_TO_MW
    pumps = curves.read("small_pump_motor", s["pump_discharge_cfs"] * GPM_PER_CFS)
    turbines = curves.read("small_turbine_generator", s["max_power_mw"], variant=values["turbine_curve"])
    return {
        "pumps_motors": _curve(1.0, pumps, 1e3, small),
        "turbines_generators": _curve(1000 * s["max_power_mw"], turbines, SMALL_TURBINE_FACTOR, small),
    }


def _access_and_grid(values: Values, s: Values, curves: Curves) -> dict[str, Rate]:
    road = curves.read("access_road", condition=values["road_terrain"], variant=values["road_type"])
    access_mi = values["access_tunnel_mi"]
    # The switchyard parabolas turn down past six units, so the six-unit cost is scaled instead.
    bays = np.minimum(s["units"], 6)
    switchyard = curves.read("switchyard", bays, values["switchyard_kv"])
    line = curves.read("transmission_line", s["max_power_mw"], values["transmission_kv"])
    terrain = sum(factor * (values["transmission_terrain"] == name) for name, factor in TERRAIN_FACTORS.items())
    circuit = np.where(values["transmission_circuit"] == "double", DOUBLE_CIRCUIT_FACTOR, 1.0)
    return {
        "access_roads": _curve(values["road_length_mi"], road),
        "access_tunnel": _curve(
            access_mi * FT_PER_MI, curves.read("access_tunnel", access_mi), applicable=s["underground_station"]
        ),
        "switchyard": _curve(1.0, switchyard, 1e6 * s["units"] / bays),
        "transmission": _curve(values["transmission_mi"], line, 1e3 * terrain * circuit),
    }


def rates(values: Values, design: Design, curves: Curves, index: PriceIndex) -> Mapping[str, Rate]:
    s, location = design.specs, values["location_factor"]
    epri = _waterways(values, s, curves) | _station(values, s, curves) | _access_and_grid(values, s, curves)
    land = _curve(values["land_acres"], curves.read("land", variant=values["location"]))
    land_inflation = np.where(mended(values, "mend_land"), index.factor(LAND_VALUES_YEAR, BASE_YEAR), EPRI_INFLATION)
    return {
        **{key: replace(r, location_factor=location, inflation_factor=EPRI_INFLATION) for key, r in epri.items()},
        **{key: replace(r, location_factor=location) for key, r in _small_equipment(values, s, curves).items()},
        "land": replace(land, inflation_factor=land_inflation),
        "water_supply": Rate(1000 * s["max_power_mw"], values["water_supply_usd_per_kw"], values["water_supply"]),
        "surge_chamber": Rate(0.4, applicable=s["length_head_ratio"] >= 7),
        "highway_realignment": Rate(0.25, applicable=values["highway_realignment"]),
        "adjustable_speed": Rate(values["adjustable_speed_premium"], applicable=values["pump_type"] == "adjustable"),
        **{key: Rate(values[key]) for key in MARKUPS},
    }
