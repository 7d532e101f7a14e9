"""Step-by-step operation on a profile of surplus and demand (Antal 2014, section 8.2), with a head that moves."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from pshxl.models.findings import Array
from pshxl.models.operation.plant import CFS_PER_ACRE_FT_PER_H, MWH_PER_ACRE_FT_FT, Plant

_SLACK = 1e-9  # of a unit's rating, so that 3 × (400 / 3) MW is three whole units


@dataclass(frozen=True)
class Operation:
    """An element for each step. Powers, flow and head are means over the step; volumes are those at its end."""

    step_h: float
    pump_mw: Array
    generate_mw: Array
    units_running: Array
    running_share: Array  # below 1 in the step in which a reservoir fills or empties
    flow_cfs: Array  # upwards is positive
    head_ft: Array
    upper_acre_ft: Array
    lower_acre_ft: Array

    @property
    def pumped_mwh(self) -> float:
        return float(self.pump_mw.sum() * self.step_h)

    @property
    def generated_mwh(self) -> float:
        return float(self.generate_mw.sum() * self.step_h)


def unit_load(wanted_mw: Array, plant_mw: float, units: int, minimum: float, sharing: bool) -> tuple[Array, Array]:
    """The most that the units can do without passing `wanted_mw`, and how many run.

    As in the source, units are filled one by one, and the last must reach its minimum alone. With `sharing`, the
    others back off to let it in.
    """
    wanted = np.minimum(wanted_mw / plant_mw, 1.0) * units
    full = np.floor(wanted + _SLACK)
    least = (full + 1) * minimum if sharing else full + minimum
    one_more = (wanted - full > _SLACK) & (wanted + _SLACK >= least)
    return np.where(one_more, wanted, full) * plant_mw / units, full + one_more


def _upper_volumes(plant: Plant, work: list[float]) -> list[float]:
    """The upper volume at each step's edge, as each step's `work` (acre-ft × ft, lifting positive) is done.

    The head is linear in the volume moved, so its square is linear in the work, and each step is exact.
    """
    upper, lower = plant.upper, plant.lower
    water = upper.initial_acre_ft + lower.initial_acre_ft
    least, most = max(0.0, water - lower.capacity_acre_ft), min(upper.capacity_acre_ft, water)
    slope = upper.drawdown_ft / upper.capacity_acre_ft + lower.drawdown_ft / lower.capacity_acre_ft
    empty_ft = plant.gross_head_ft(0.0, water)
    volumes = [volume := upper.initial_acre_ft]
    for amount in work:
        if amount:
            head_ft = empty_ft + slope * volume
            end_ft = sqrt(max(head_ft * head_ft + 2 * slope * amount, 0.0))
            volume = min(max(volume + 2 * amount / (head_ft + end_ft), least), most)
        volumes.append(volume)
    return volumes


def simulate(plant: Plant, net_surplus_mw: Array, step_h: float = 1.0) -> Operation:
    """Pump what is offered (positive) and generate what is asked (negative), within the units and the reservoirs."""
    offered_mw, asked_mw = np.maximum(net_surplus_mw, 0.0), np.maximum(-net_surplus_mw, 0.0)
    pump_mw, pumps = unit_load(offered_mw, plant.pump_mw, plant.units, plant.min_pumping, plant.load_sharing)
    generate_mw, turbines = unit_load(asked_mw, plant.power_mw, plant.units, plant.min_generation, plant.load_sharing)
    efficiency = plant.efficiency
    water_mw = pump_mw * efficiency.pumping - generate_mw / (efficiency.generating * efficiency.operational)
    work = water_mw * step_h / MWH_PER_ACRE_FT_FT
    upper = np.array(_upper_volumes(plant, work.tolist()))
    lower = np.clip(plant.upper.initial_acre_ft + plant.lower.initial_acre_ft - upper, 0, plant.lower.capacity_acre_ft)
    edges_ft, moved_acre_ft = plant.gross_head_ft(upper, lower), np.diff(upper)
    head_ft = (edges_ft[:-1] + edges_ft[1:]) / 2
    share = np.divide(moved_acre_ft * head_ft, work, out=np.zeros_like(work), where=work != 0)
    share = np.where(share > 1 - _SLACK, 1.0, np.where(share < _SLACK, 0.0, share))
    return Operation(
        *(step_h, share * pump_mw, share * generate_mw, (pumps + turbines) * (share > 0), share),
        *(moved_acre_ft / step_h * CFS_PER_ACRE_FT_PER_H, head_ft, upper[1:], lower[1:]),
    )
