"""Latin hypercube samples with given rank correlations."""

import numpy as np

from pshxl.errors import InputError
from pshxl.models.findings import Array

_MAX_PASSES, _CLOSE_ENOUGH = 8, 0.002


def latin_hypercube(draws: int, variables: int, seed: int, rank_correlation: Array | None = None) -> Array:
    """Shares between 0 and 1, a row for each variable, with one draw in each of `draws` equal strata."""
    from scipy.stats import qmc

    shares = np.ascontiguousarray(qmc.LatinHypercube(variables, rng=seed).random(draws).T).clip(1e-12, 1 - 1e-12)
    if rank_correlation is None or np.array_equal(rank_correlation, np.eye(variables)):
        return shares
    return _reordered(shares, rank_correlation)


def _root(matrix: Array, power: float) -> Array:
    """A symmetric matrix to a power. Unlike Cholesky's factor, it exists for a correlation of ±1."""
    sizes, axes = np.linalg.eigh(matrix)
    return (axes * np.where(sizes > 1e-9, np.maximum(sizes, 1e-9) ** power, 0.0)) @ axes.T


def _reordered(shares: Array, wanted: Array) -> Array:
    """Iman and Conover's method: each variable keeps its values, in the order of correlated normal scores.

    The scores' correlation is then corrected, a few times, by what the ranks still miss.
    """
    from scipy.special import ndtri

    if np.linalg.eigvalsh(wanted)[0] < -1e-9:
        raise InputError(
            "these cannot all hold at once. If A follows B closely and B follows C, then A must follow C too, and a "
            "pair that is not listed counts as 0. List the missing pairs, or weaken the others."
        )
    scores, rising = ndtri(shares), np.sort(shares, axis=1)
    independent = _root(np.corrcoef(scores), -0.5) @ scores
    aim = 2 * np.sin(np.pi * wanted / 6)  # the correlation of normal scores that has this rank correlation
    best, least_miss = shares, np.inf
    for _ in range(_MAX_PASSES):
        trial = np.empty_like(shares)
        np.put_along_axis(trial, np.argsort(_root(aim, 0.5) @ independent, axis=1), rising, axis=1)
        miss = wanted - np.corrcoef(trial)
        if np.abs(miss).max() < least_miss:
            best, least_miss = trial, np.abs(miss).max()
        if least_miss < _CLOSE_ENOUGH:
            break
        aim = aim + miss
    return best
