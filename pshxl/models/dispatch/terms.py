"""ORNL's terms of trade: seasonal windows, PJM's regulation price, the fixed-spread contract and daily spreads."""

import numpy as np

from pshxl.models.findings import Array

# ORNL 2015, Table 2, as the hours in which a step starts. The rest of the day is for pumping.
SUMMER_MONTHS = range(4, 10)
SUMMER_GENERATING_HOURS, WINTER_GENERATING_HOURS = tuple(range(12, 22)), (*range(7, 12), *range(17, 22))
UNIT_RANGES = {"base": (0.6, 1.0), "flex": (0.3, 1.1)}
SPREAD_HOURS = 6


def in_generating_window(month: Array, hour: Array) -> Array:
    summer = np.isin(month, SUMMER_MONTHS)
    return np.where(summer, np.isin(hour, SUMMER_GENERATING_HOURS), np.isin(hour, WINTER_GENERATING_HOURS))


def pjm_regulation_price(capability: Array, performance: Array, mileage_ratio: Array, score: float) -> Array:
    return score * (capability + mileage_ratio * performance)


def contract_generation_mwh(power_mw: float, storage_mwh: float, pump_mw: float, efficiency: float) -> float:
    """A year of one cycle a day, as long as the storage and the day allow (ORNL 2015, Table 1)."""
    return 365 * min(storage_mwh, 24 / (1 / power_mw + 1 / (efficiency * pump_mw)))


def daily_spreads(price: Array, hour: Array) -> Array:
    """Of the mean day: its dearest hour less its cheapest, then the second pair, and so on (ORNL 2015, Table 11)."""
    counts = np.bincount(hour)
    means = np.sort(np.bincount(hour, price)[counts > 0] / counts[counts > 0])
    return (means[::-1] - means)[: min(SPREAD_HOURS, len(means) // 2)]
