"""What a sample of results says, and how sure that is.

Sampling errors are one standard error, as for independent draws. A Latin hypercube does at least about as well.
"""

from typing import NamedTuple

import numpy as np

from pshxl.models.findings import Array

_Z_95 = 1.959964


class Estimated(NamedTuple):
    value: float
    error: float


def percentile(sample: Array, share: float) -> Estimated:
    """The error comes from the order statistics that bound the percentile with 95% confidence."""
    reach = _Z_95 * np.sqrt(share * (1 - share) / len(sample))
    below, above = max(share - reach, 0.0), min(share + reach, 1.0)
    low, middle, high = np.quantile(sample, [below, share, above])
    return Estimated(float(middle), float((high - low) / (above - below) * reach / _Z_95))


def mean(sample: Array) -> Estimated:
    return Estimated(float(np.mean(sample)), float(np.std(sample, ddof=1) / np.sqrt(len(sample))))


def chance(happens: Array) -> Estimated:
    share = float(np.mean(happens))
    return Estimated(share, float(np.sqrt(share * (1 - share) / len(happens))))


def centred_ranks(values: Array) -> Array:
    """Ranks, ties sharing their mean, scaled so that the dot product of two is their rank correlation."""
    _, group, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2)[group] - len(values) / 2
    return ranks / (np.linalg.norm(ranks) or 1.0)


def histogram(sample: Array, bins: int) -> tuple[Array, Array]:
    """The edges of equal bins over the whole sample, and the share of the sample in each."""
    low, high = np.min(sample), np.max(sample)
    pad = 0.0 if high - low > 1e-9 * abs(high) else 0.01 * abs(high) or 1.0  # results that do not vary still get bins
    counts, edges = np.histogram(sample, bins, (low - pad, high + pad))
    return edges, counts / len(sample)
