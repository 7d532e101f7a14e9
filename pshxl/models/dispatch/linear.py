"""Storage with concave earnings in every step: a linear programme, solved exactly in one pass.

Relaxing the units gives an upper bound. Fixing them gives the best output for a chosen pattern of running.
"""

from bisect import insort
from itertools import combinations

import numpy as np

from pshxl.models.dispatch.plant import Problem, Schedule
from pshxl.models.findings import Array


def _best_changes(problem: Problem, least_mwh: Array, lengths_mwh: Array, slopes: Array) -> Array | None:
    """Each step changes the level by `least_mwh` and any part of its pieces, which earn their slopes. None if no way.

    The best earnings so far are concave in the level, so they are a sorted list of the pieces still undecided. A level
    below empty forces the best of them to be used; one above full rules out the worst.
    """
    full, tolerance = problem.plant.storage_mwh, 1e-9 * min(problem.plant.storage_mwh, 1e3 * problem.plant.power_mw)
    steps, columns = np.nonzero(lengths_mwh > 0)
    pieces = list(zip(slopes[steps, columns].tolist(), steps.tolist(), range(len(steps)), strict=True))
    left, ends = lengths_mwh[steps, columns].tolist(), np.cumsum((lengths_mwh > 0).sum(axis=1)).tolist()
    changes, undecided, added = least_mwh.tolist(), [], 0  # type: list[float], list[tuple[float, int, int]], int
    low = high = problem.start.level_mwh

    def decide(amount: float, end: int) -> bool:
        """Take `amount` off the best end, -1, and use it, or off the worst, 0."""
        while amount > 0 and undecided:
            _, step, piece = undecided[end]
            if left[piece] <= amount:
                del undecided[end]
            taken = min(left[piece], amount)
            left[piece] -= taken
            amount -= taken
            if end:
                changes[step] += taken
        return amount <= tolerance

    for least, most, end in zip(least_mwh.tolist(), (least_mwh + lengths_mwh.sum(axis=1)).tolist(), ends, strict=True):
        while added < end:
            insort(undecided, pieces[added])
            added += 1
        low += least
        high += most
        if low < 0:
            if not decide(-low, -1):
                return None
            low = 0.0
        if high > full:
            if not decide(high - full, 0):
                return None
            high = full
    gainful = sum(left[piece] for slope, _, piece in undecided if slope > 0)
    return np.array(changes) if decide(max(problem.final_mwh - low, gainful), -1) else None


def _corners(problem: Problem, running: Array) -> list[Array]:
    """The changes at which earnings may bend: regulation is greatest halfway."""
    least, most = problem.change_range(running)
    return [least, (least + most) / 2, most]


def _joined(lengths: Array, slopes: Array) -> Array:
    """Fewer pieces are quicker: one with its neighbour's slope is added to it."""
    lengths = lengths.copy()
    for at in range(lengths.shape[1] - 1):
        moved = lengths[:, at] * np.isclose(slopes[:, at], slopes[:, at + 1], rtol=1e-12, atol=1e-12)
        lengths[:, at] -= moved
        lengths[:, at + 1] += moved
    return lengths


def polish(problem: Problem, running: Array) -> Schedule | None:
    """The best schedule that runs these units, if there is one. It is blind to the water behind reserves."""
    corners = np.column_stack(_corners(problem, running))
    earned = np.column_stack([(problem.rates * problem.amounts_mw(running, x)).sum(axis=1) for x in corners.T])
    lengths = np.diff(corners)
    slopes = np.diff(earned) / np.where(lengths > 0, lengths, 1)
    changes = _best_changes(problem, corners[:, 0], _joined(lengths, slopes), slopes)
    return None if changes is None else Schedule(running, changes)


def relax(problem: Problem) -> tuple[float, Array]:
    """An upper bound and its changes of level: a step may be shared among ways of running, and starts are free."""
    market, units = problem.market, problem.plant.units
    points = {0.0: (market.non_spinning * problem.standby_mw * problem.step_h, np.ones(len(market), bool))}
    for running, allowed in ((np.array([units]), market.may_generate), (np.array([-units]), market.may_pump)):
        for change in _corners(problem, running):
            usd = np.where(allowed, problem.rates @ problem.amounts_mw(running, change)[0], -np.inf)
            other = points.get(change[0], (usd, allowed))  # a minimum load of 0 meets the idle point
            points[change[0]] = np.maximum(usd, other[0]), allowed | other[1]
    x = np.array(sorted(points))
    usd, allowed = (np.column_stack([points[each][part] for each in x]) for part in (0, 1))
    hull = usd.copy()
    for first, middle, last in combinations(range(len(x)), 3):
        share = (x[middle] - x[first]) / (x[last] - x[first])
        np.maximum(hull[:, middle], (1 - share) * usd[:, first] + share * usd[:, last], out=hull[:, middle])
    hull[~allowed] = 0
    lengths, slopes = np.diff(x) * (allowed[:, :-1] & allowed[:, 1:]), np.diff(hull) / np.diff(x)
    first = np.argmax(allowed, axis=1)
    changes = _best_changes(problem, x[first], _joined(lengths, slopes), slopes)
    if changes is None:
        raise ArithmeticError("the relaxation has no solution, though standing idle is one")
    used = np.clip(changes[:, None] - x[:-1], 0, lengths)
    return float(hull[np.arange(len(market)), first].sum() + (used * slopes).sum()), changes
