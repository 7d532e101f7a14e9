"""The least peak of each billing month, with continuous power (ORNL 2015, section 3.1.3)."""

from typing import NamedTuple

import numpy as np

from pshxl.models.dispatch.plant import Plant
from pshxl.models.findings import Array


class Shaved(NamedTuple):
    generate_mw: Array
    pump_mw: Array
    level_mwh: Array


def _levels_mwh(plant: Plant, load_mw: Array, step_h: float, peak_mw: float, start_mwh: float) -> Array:
    """Generating just enough to hold the peak, and pumping whenever there is room: no schedule keeps more water."""
    spare_mw = peak_mw - load_mw
    total = np.cumsum(step_h * np.where(spare_mw > 0, plant.efficiency * np.minimum(spare_mw, plant.pump_mw), spare_mw))
    return total + np.minimum(start_mwh, plant.storage_mwh - np.maximum.accumulate(total))


def _least_peak_mw(plant: Plant, load_mw: Array, step_h: float, start_mwh: float, final_mwh: float) -> float:
    high = float(load_mw.max())
    low = high - plant.power_mw * plant.max_generation
    for _ in range(40):
        levels = _levels_mwh(plant, load_mw, step_h, peak_mw := (low + high) / 2, start_mwh)
        low, high = (low, peak_mw) if levels.min() >= 0 and levels[-1] >= final_mwh else (peak_mw, high)
    return high


def shave(
    plant: Plant, load_mw: Array, step_h: float, months: list[slice], window: int | None, start_mwh: float
) -> Shaved:
    """Months are taken in turn, and so are the windows of `window` steps within each. The level is carried over."""
    levels, level = np.empty(len(load_mw)), start_mwh
    for month in months:
        peak_mw, size = -np.inf, window or len(load_mw)
        for first in range(month.start, month.stop, size):
            part = slice(first, min(first + size, month.stop))
            final_mwh = start_mwh if part.stop == len(load_mw) else 0.0
            peak_mw = max(peak_mw, _least_peak_mw(plant, load_mw[part], step_h, level, final_mwh))
            levels[part] = np.maximum(_levels_mwh(plant, load_mw[part], step_h, peak_mw, level), 0)
            level = levels[part.stop - 1]
    drawn = np.maximum(-np.diff(levels, prepend=start_mwh), 0)
    levels = np.minimum(levels, start_mwh + drawn.sum() - np.cumsum(drawn))  # pump nothing that is never used
    changes_mw = np.diff(levels, prepend=start_mwh) / step_h
    changes_mw[np.abs(changes_mw) < 1e-9 * plant.power_mw] = 0
    return Shaved(np.maximum(-changes_mw, 0), np.maximum(changes_mw, 0) / plant.efficiency, levels)
