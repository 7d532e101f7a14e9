"""Pumped storage between a rooftop tank and the street (ORNL 2015, section 6)."""

import numpy as np

from pshxl.models.cost.modular.specs import CFS_FT_PER_MW, GAL_PER_FT3, WATER_LB_PER_FT3
from pshxl.models.findings import Array, Finding, Values, warn
from pshxl.models.outputs import Output

OUTPUTS = (
    Output("flow_cfs", "Flow", "cfs"),
    Output("power_kw", "Power", "kW"),
    Output("duration_min", "Time to empty", "min"),
    Output("energy_kwh", "Stored energy", "kWh"),
    Output("water_weight_lb", "Weight of the water", "lb"),
    Output("target_kwh", "Target storage", "kWh"),
    Output("target_gal", "Water for the target", "gal"),
    Output("target_tanks", "Tanks for the target"),
    Output("target_weight_lb", "Weight of water for the target", "lb"),
)
LARGEST_TANK_GAL, LARGEST_PIPE_IN, FASTEST_FPS = 50_000, 8, 18


def kwh_per_gal(head_ft: Array, efficiency: Array) -> Array:
    """Equation 6.1, turned round."""
    return 1000 * head_ft * efficiency / (CFS_FT_PER_MW * 3600 * GAL_PER_FT3)


def building(values: Values) -> dict[str, Array]:
    """What the tank and pipe give, and what it takes to carry a share of the building's load for an hour."""
    each_kwh, tank_gal = kwh_per_gal(values["height_ft"], values["turbine_efficiency"]), values["storage_gal"]
    flow_cfs = np.pi / 4 * (values["pipe_diameter_in"] / 12) ** 2 * values["pipe_velocity_fps"]
    hours = tank_gal / GAL_PER_FT3 / flow_cfs / 3600
    target_kwh = values["average_load_kw"] * values["load_share"] * values["target_time_h"]
    target_gal = target_kwh / each_kwh
    return {
        "flow_cfs": flow_cfs,
        "power_kw": each_kwh * tank_gal / hours,
        "duration_min": 60 * hours,
        "energy_kwh": each_kwh * tank_gal,
        "water_weight_lb": tank_gal / GAL_PER_FT3 * WATER_LB_PER_FT3,
        "target_kwh": target_kwh,
        "target_gal": target_gal,
        "target_tanks": np.ceil(target_gal / values["tank_size_gal"]),
        "target_weight_lb": target_gal / GAL_PER_FT3 * WATER_LB_PER_FT3,
    }


def check_limits(values: Values) -> list[Finding]:
    usual = {
        "storage_gal": (LARGEST_TANK_GAL, "gal, the most that ORNL found on a roof"),
        "pipe_diameter_in": (LARGEST_PIPE_IN, "in, the largest pipe that ORNL found in a building"),
        "pipe_velocity_fps": (FASTEST_FPS, "ft/s, the fastest that ORNL allows; friction is left out"),
    }
    return [
        warn(values[key] > most, "{} is {:,g}, over {:,} {}.", key, values[key], most, words)
        for key, (most, words) in usual.items()
    ]
