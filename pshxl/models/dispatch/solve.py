"""The best schedule that can be found, and a proven bound on the best there is."""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from time import monotonic
from typing import NamedTuple

import numpy as np

from pshxl.models.dispatch.grid import Grids
from pshxl.models.dispatch.linear import polish, relax
from pshxl.models.dispatch.plant import Problem, Schedule, Start
from pshxl.models.dispatch.programme import OutOfTime, Programme
from pshxl.models.findings import Array

CLOSE_ENOUGH = 5e-4  # the gap at which the search stops
# Moves × levels in a step. It is set by the length of the series, not by the clock, so that results repeat.
_TOTAL_WORK, _STEP_WORK = 6e7, (9e3, 3e5)
_SHORT_STEPS = 400  # in so short a series one choice counts for much, so finer grids are tried too


class Solution(NamedTuple):
    schedule: Schedule
    bound_usd: float
    timed_out: bool


def _idle(steps: int) -> Schedule:
    return Schedule(np.zeros(steps, dtype=np.int64), np.zeros(steps))


def _follow(problem: Problem, changes_mwh: Array) -> Schedule:
    """A schedule that can be run, as near to these changes as whole units allow."""
    units, full = problem.plant.units, problem.plant.storage_mwh
    ways = {
        sign: [(n, *np.array(problem.change_range(n)).tolist()) for n in range(sign, sign * (units + 1), sign)]
        for sign in (1, -1)
    }
    running, changes = _idle(len(changes_mwh))
    level, steps = problem.start.level_mwh, np.flatnonzero(np.abs(changes_mwh) > 1e-9 * problem.plant.power_mw)
    targets = (level + np.cumsum(changes_mwh))[steps].tolist()
    for step, target, rising in zip(steps.tolist(), targets, (changes_mwh[steps] > 0).tolist(), strict=True):
        wanted = target - level
        miss, best = abs(wanted), (0, 0.0)
        for count, least, most in ways[-1 if rising else 1]:
            least, most = max(least, -level), min(most, full - level)
            if least <= most and abs((change := min(max(wanted, least), most)) - wanted) < miss:
                miss, best = abs(change - wanted), (count, change)
        running[step], changes[step] = best
        level += best[1]
    high_enough = np.flatnonzero(problem.start.level_mwh + np.cumsum(changes) >= problem.final_mwh)
    stop = high_enough[-1] + 1 if len(high_enough) else 0  # idle from the last time that the level would do
    running[stop:], changes[stop:] = 0, 0.0
    return Schedule(running, changes)


def _solve_window(problem: Problem, works: list[float], deadline: float) -> Solution:
    grids = [Grids(problem, work) for work in works]
    with suppress(OutOfTime):
        if (exact := grids[0].exact()) and (found := Programme(exact, None, deadline).solve()):
            return Solution(found[1], found[0], False)

    bound_usd, guide = relax(problem)
    idle = _idle(len(guide))
    tried = [(problem.value_usd(idle), idle)]

    def keep(schedule: Schedule) -> None:
        polished = polish(problem, schedule.running)
        tried.extend((problem.value_usd(each), each) for each in (schedule, polished) if each)

    def best() -> tuple[float, Schedule]:
        return max(tried, key=lambda each: each[0])

    try:
        for choice, outwards in product(grids, (False, True)):
            if len(tried) > 1 and bound_usd - best()[0] <= CLOSE_ENOUGH * abs(bound_usd):
                break
            grid = choice.nearest(outwards)
            if not grid or not (found := Programme(grid, problem.start.level_mwh + np.cumsum(guide), deadline).solve()):
                continue
            if outwards:
                bound_usd = min(bound_usd, found[0])
                keep(polish(problem, found[1].running) or _follow(problem, found[1].change_mwh))
            else:
                keep(found[1])
        timed_out = False
    except OutOfTime:
        timed_out = True
    if bound_usd - best()[0] > CLOSE_ENOUGH * abs(bound_usd):
        keep(_follow(problem, guide))
    return Solution(best()[1], bound_usd, timed_out)


def solve(problem: Problem, window_steps: int | None, time_limit_s: float) -> Solution:
    """Windows are solved in turn, each blind to the next. The bound is always that of the whole horizon."""
    count, deadline = len(problem.market), monotonic() + time_limit_s
    work = float(np.clip(_TOTAL_WORK / count, *_STEP_WORK))
    works = [work, 8 * work] if count <= _SHORT_STEPS else [work]
    if not window_steps or window_steps >= count:
        return _solve_window(problem, works, deadline)
    parts, start = [], problem.start
    for first in range(0, count, window_steps):
        window = replace(problem, market=problem.market[first : first + window_steps], start=start)
        parts.append(_solve_window(window, works, deadline))
        running = parts[-1].schedule.running
        if (left := count - first - len(running)) and monotonic() > deadline:
            parts.append(Solution(_idle(left), 0.0, True))  # solving the rest as one would be to foresee it
            break
        busy = np.flatnonzero(running)
        idle_steps = len(running) - 1 - busy[-1] if len(busy) else start.idle_steps + len(running)
        level_mwh = max(float(window.levels_mwh(parts[-1].schedule)[-1]), problem.final_mwh)
        start = Start(level_mwh, int(running[-1]), int(idle_steps))
    schedule = Schedule(*(np.concatenate(each) for each in zip(*(part.schedule for part in parts), strict=True)))
    return Solution(schedule, relax(problem)[0], any(part.timed_out for part in parts))
