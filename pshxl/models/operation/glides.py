"""Storage in pressure vessels: water pumped against trapped air (GLIDES; ORNL 2015, section 7).

The report gives no equations. Here the air is an ideal gas that follows p·Vⁿ = constant. Pressures are absolute.
"""

import numpy as np

from pshxl.models.findings import Array, Finding, Values, refuse, warn
from pshxl.models.outputs import Output

ATMOSPHERE_BAR = 1.01325
KWH_PER_BAR_M3 = 1e5 / 3.6e6
M_PER_BAR = 1e5 / (1000 * 9.80665)
PROTOTYPE_RATING_BAR = 160

OUTPUTS = (
    Output("vessel_volume_m3", "Vessel volume", "m³"),
    Output("water_volume_m3", "Water pumped in", "m³"),
    Output("charge_kwh", "Electricity to charge", "kWh"),
    Output("stored_kwh", "Work done on the air", "kWh"),
    Output("energy_kwh", "Electricity delivered", "kWh"),
    Output("round_trip_efficiency", "Round-trip efficiency", "fraction"),
    Output("energy_density_kwh_per_m3", "Energy delivered for each m³ of vessel", "kWh/m³"),
    Output("duration_h", "Time at rated power", "h"),
    Output("min_head_m", "Head when empty", "m"),
    Output("max_head_m", "Head when full", "m"),
    Output("temperature_rise_k", "Warming of the air", "K"),
    Output("cooled_pressure_bar", "Pressure once the air has cooled", "bar"),
    Output("cooled_energy_kwh", "Electricity delivered after cooling", "kWh"),
    Output("cooled_round_trip_efficiency", "Round-trip efficiency after cooling", "fraction"),
)


def pressure_bar(values: Values, air_share: Array) -> Array:
    """The pressure while charging, when the air fills this share of the vessel."""
    return values["min_pressure_bar"] / np.power(air_share, values["polytropic_index"])


def _air_work_bar(values: Values, air_share: Array) -> Array:
    """∫p·dV over a full charge, for each m³ of vessel. At an index of 1 it is the isothermal logarithm."""
    stroke = -np.log(air_share)
    power = (values["polytropic_index"] - 1) * stroke
    return values["min_pressure_bar"] * stroke * np.where(power > 0, np.expm1(power) / np.maximum(power, 1e-300), 1.0)


def glides(values: Values) -> dict[str, Array]:
    """One cycle. With no `vessel_volume_m3`, the vessel is sized to deliver `energy_kwh`."""
    ratio = values["max_pressure_bar"] / values["min_pressure_bar"]
    air_share = np.power(ratio, -1 / values["polytropic_index"])
    warming = ratio * air_share  # the ratio of absolute temperatures
    air_bar, outside_bar = _air_work_bar(values, air_share), ATMOSPHERE_BAR * (1 - air_share)
    stored_kwh_per_m3 = (air_bar - outside_bar) * KWH_PER_BAR_M3
    charging = values["pump_efficiency"] * values["motor_efficiency"]
    generating = values["turbine_efficiency"] * values["generator_efficiency"]
    vessel_m3 = values["vessel_volume_m3"]
    if vessel_m3 is None:
        vessel_m3 = values["energy_kwh"] / (stored_kwh_per_m3 * generating)
    stored_kwh = stored_kwh_per_m3 * vessel_m3
    # Cooling at constant volume lowers every pressure of the return stroke in one ratio.
    cooled_kwh = (air_bar / warming - outside_bar) * KWH_PER_BAR_M3 * vessel_m3 * generating
    return {
        "vessel_volume_m3": vessel_m3,
        "water_volume_m3": vessel_m3 * (1 - air_share),
        "charge_kwh": stored_kwh / charging,
        "stored_kwh": stored_kwh,
        "energy_kwh": stored_kwh * generating,
        "round_trip_efficiency": charging * generating,
        "energy_density_kwh_per_m3": stored_kwh_per_m3 * generating,
        "duration_h": stored_kwh * generating / values["power_kw"],
        "min_head_m": (values["min_pressure_bar"] - ATMOSPHERE_BAR) * M_PER_BAR,
        "max_head_m": (values["max_pressure_bar"] - ATMOSPHERE_BAR) * M_PER_BAR,
        "temperature_rise_k": (values["ambient_temperature_c"] + 273.15) * (warming - 1),
        "cooled_pressure_bar": values["max_pressure_bar"] / warming,
        "cooled_energy_kwh": cooled_kwh,
        "cooled_round_trip_efficiency": cooled_kwh * charging / stored_kwh,
    }


def check_limits(values: Values) -> list[Finding]:
    low_bar, high_bar = values["min_pressure_bar"], values["max_pressure_bar"]
    no_volume, no_energy = values["vessel_volume_m3"] is None, values["energy_kwh"] is None
    warming = np.power(high_bar / low_bar, 1 - 1 / values["polytropic_index"])
    return [
        refuse(no_volume and no_energy, "Give vessel_volume_m3 or energy_kwh."),
        refuse(not (no_volume or no_energy), "vessel_volume_m3 and energy_kwh each set the size. Give only one."),
        refuse(high_bar <= low_bar, "max_pressure_bar, {:g}, must be above min_pressure_bar, {:g}.", high_bar, low_bar),
        refuse(
            low_bar / warming <= ATMOSPHERE_BAR,
            "min_pressure_bar, {:g}, is too low for max_pressure_bar, {:g}: cooled air could not push the water out.",
            *(low_bar, high_bar),
        ),
        warn(
            high_bar > PROTOTYPE_RATING_BAR,
            "max_pressure_bar is {:g}, over the {} bar rating of ORNL's vessels. Air there is no ideal gas.",
            *(high_bar, PROTOTYPE_RATING_BAR),
        ),
    ]
