"""The distributions of an uncertain input, each as its quantile function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, log, log1p, sqrt
from typing import Any

import numpy as np

from pshxl.errors import InputError
from pshxl.models.findings import Array

Quantile = Callable[[Array], Array]  # from shares between 0 and 1 to values
_PERT_GRID = np.linspace(0, 1, 2049)


def _check_order(low: float, high: float, likely: float | None = None) -> None:
    if low > high:
        raise InputError(f"low, {low:,.12g}, is above high, {high:,.12g}")
    if likely is not None and not low <= likely <= high:
        raise InputError(f"likely, {likely:,.12g}, is not between low and high ({low:,.12g} and {high:,.12g})")


def uniform(low: float, high: float) -> Quantile:
    _check_order(low, high)
    return lambda share: low + (high - low) * share


def _peak(low: float, likely: float, high: float) -> float:
    _check_order(low, high, likely)
    return (likely - low) / (high - low) if high > low else 0.5


def triangular(low: float, likely: float, high: float) -> Quantile:
    peak = _peak(low, likely, high)

    def quantile(share: Array) -> Array:
        return low + (high - low) * np.where(share < peak, np.sqrt(share * peak), 1 - np.sqrt((1 - share) * (1 - peak)))

    return quantile


def pert(low: float, likely: float, high: float) -> Quantile:
    """The beta distribution whose mean is (low + 4·likely + high) / 6.

    Its distribution function is inverted on a grid, since the exact inverse takes longer than costing the draws.
    """
    from scipy.special import betainc

    peak = _peak(low, likely, high)
    shares = betainc(1 + 4 * peak, 5 - 4 * peak, _PERT_GRID)
    return lambda share: low + (high - low) * np.interp(share, shares, _PERT_GRID)


def _check_spread(sd: float, low: float, high: float) -> None:
    _check_order(low, high)
    if sd <= 0:
        raise InputError(f"sd is {sd:,.12g}; use a standard deviation above 0")


def normal(mean: float, sd: float, low: float = -inf, high: float = inf) -> Quantile:
    """`low` and `high` cut the tails off; `mean` and `sd` are those before the cut."""
    from scipy.special import ndtr, ndtri

    _check_spread(sd, low, high)
    first, last = ndtr((low - mean) / sd), ndtr((high - mean) / sd)
    if last - first < 1e-6:
        raise InputError("low and high leave almost none of the distribution; check them against mean and sd")
    return lambda share: mean + sd * ndtri(first + (last - first) * share)


def lognormal(mean: float, sd: float, low: float = 0.0, high: float = inf) -> Quantile:
    """`mean` and `sd` are those of the value itself, not of its logarithm."""
    _check_spread(sd, low, high)
    if mean <= 0 or low < 0 or high <= 0:
        raise InputError("a lognormal value is above 0, so its mean and high must be too, and low cannot be negative")
    variance = log1p((sd / mean) ** 2)
    of_log = normal(log(mean) - variance / 2, sqrt(variance), log(low) if low else -inf, log(high))
    return lambda share: np.exp(of_log(share))


def discrete(values: Sequence[Any], weights: Sequence[float] = ()) -> Quantile:
    """Numbers are taken in rising order, and choices as listed: a rank correlation refers to that order."""
    chances = np.asarray(weights, dtype=float) if len(weights) else np.ones(len(values))
    if len(chances) != len(values):
        raise InputError(f"there are {len(values)} values and {len(chances)} weights; give a weight for each value")
    if chances.min() < 0 or not chances.any():
        raise InputError("weights must be 0 or more, and one at least above 0")
    options = np.asarray(values)
    order = np.argsort(options) if options.dtype.kind in "fiu" else np.arange(len(options))
    steps = np.cumsum(chances[order] / chances.max())
    return lambda share: options[order][np.searchsorted(steps[:-1] / steps[-1], share, side="right")]


@dataclass(frozen=True)
class Family:
    build: Callable[..., Quantile]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


FAMILIES = {
    "uniform": Family(uniform, ("low", "high")),
    "triangular": Family(triangular, ("low", "likely", "high")),
    "pert": Family(pert, ("low", "likely", "high")),
    "normal": Family(normal, ("mean", "sd"), ("low", "high")),
    "lognormal": Family(lognormal, ("mean", "sd"), ("low", "high")),
    "discrete": Family(discrete, ("values",), ("weights",)),
}
