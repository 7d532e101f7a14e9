"""A plant of equal units between two reservoirs: its hydraulics, efficiency and size (Antal 2014, sections 4 to 8)."""

from dataclasses import dataclass

from pshxl.errors import InputError
from pshxl.models.findings import Array

MW_PER_CFS_FT = 62.4 * 746 / 550 / 1e6
CFS_PER_ACRE_FT_PER_H = 43560 / 3600
MWH_PER_ACRE_FT_FT = MW_PER_CFS_FT * CFS_PER_ACRE_FT_PER_H


def storage_acre_ft(power_mw: Array, hours: Array, head_ft: Array, generating_efficiency: Array) -> Array:
    """Equation 7-1: the active storage for `hours` at full load. The efficiency includes the head loss."""
    return 976 * power_mw * hours / (head_ft * generating_efficiency)


@dataclass(frozen=True)
class Efficiency:
    """The parts of Table 4. The head loss adds to the lift when pumping, and comes off the fall when generating."""

    head_loss: float
    pump: float
    turbine: float
    motor: float = 1.0
    generator: float = 1.0
    transformer: float = 1.0
    operational: float = 1.0

    @property
    def pumping(self) -> float:
        return self.pump * self.motor * self.transformer / (1 + self.head_loss)

    @property
    def generating(self) -> float:
        return (1 - self.head_loss) * self.turbine * self.generator * self.transformer

    @property
    def cycle(self) -> float:
        return self.pumping * self.generating * self.operational


@dataclass(frozen=True)
class Reservoir:
    """Active storage whose level rises evenly with its volume, by `drawdown_ft` from empty to full."""

    capacity_acre_ft: float
    initial_acre_ft: float
    drawdown_ft: float = 0.0

    def rise_ft(self, volume_acre_ft: Array) -> Array:
        """The level above that at half full."""
        return self.drawdown_ft * (volume_acre_ft / self.capacity_acre_ft - 0.5)


@dataclass(frozen=True)
class Plant:
    """`head_ft` is gross, with both reservoirs half full. The minimums are shares of a unit's rating."""

    power_mw: float
    pump_mw: float
    units: int
    head_ft: float
    upper: Reservoir
    lower: Reservoir
    efficiency: Efficiency
    min_generation: float
    min_pumping: float  # 1 for single speed
    load_sharing: bool = False

    def __post_init__(self) -> None:
        if self.gross_head_ft(0, self.lower.capacity_acre_ft) <= 0:
            raise InputError(
                f"head_ft is {self.head_ft:,g}, so with the upper reservoir empty no head is left. It must be over "
                f"half of upper_drawdown_ft + lower_drawdown_ft, {self.upper.drawdown_ft + self.lower.drawdown_ft:,g}."
            )

    def gross_head_ft(self, upper_acre_ft: Array, lower_acre_ft: Array) -> Array:
        return self.head_ft + self.upper.rise_ft(upper_acre_ft) - self.lower.rise_ft(lower_acre_ft)
