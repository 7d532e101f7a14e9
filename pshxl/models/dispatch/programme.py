"""Dynamic programming over the levels of a grid.

A state is a level and, if starts cost, the units running; if non-spinning reserve pays, also the steps stood by.
"""

from time import monotonic

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pshxl.models.dispatch.grid import Grid
from pshxl.models.dispatch.plant import Schedule, unit_starts
from pshxl.models.findings import Array

_STORED_VALUES = 40_000_000  # 320 MB; beyond it, values are kept only now and then, and worked out again


class OutOfTime(Exception):
    pass


class Programme:
    def __init__(self, grid: Grid, guide_mwh: Array | None, deadline: float) -> None:
        """`guide_mwh` is the level after each step around which a band is kept."""
        self.grid, self.deadline = grid, deadline
        problem = self.problem = grid.problem
        running, moves = grid.moves()
        self.free_moves, self.width = len(moves), min(grid.width, grid.levels)
        self.standby = problem.standby_steps * bool(problem.market.non_spinning.any())
        self.running, self.moves = (np.pad(each, (0, self.standby)) for each in (running, moves))
        self.amounts = grid.amounts_mw(self.running, self.moves)
        self._number_states(running)

        self.lowest = np.zeros(len(problem.market) + 1, dtype=np.int64)  # the band's first level before each step
        if self.width < grid.levels and guide_mwh is not None:
            centres = grid.start + np.r_[0, guide_mwh - problem.start.level_mwh] / grid.step_mwh
            self.lowest = np.clip(centres.astype(np.int64) - self.width // 2, 0, grid.levels - self.width)
        self.shifts = -np.diff(self.lowest)
        self.pad = int(np.abs(self.moves).max() + np.abs(self.shifts).max())
        self.stride = self.width + 2 * self.pad
        self.offsets = self.next_state * self.stride + self.pad + self.moves
        self.backed = self._backed_amounts() if problem.plant.reserve_water_h and not grid.outwards else None

    def _number_states(self, running: Array) -> None:
        """Which state each move leads to, and what it costs from each state."""
        problem, start_usd = self.problem, self.problem.plant.start_cost_usd
        firsts = np.flatnonzero(np.diff(running, prepend=-999)) if start_usd else np.array([0])
        modes, self.free = running[firsts], len(firsts)
        self.groups = [slice(*ends) for ends in zip(firsts, [*firsts[1:], len(running)], strict=True)]
        self.switching = start_usd * unit_starts(modes[:, None], modes)[:, :, None]
        own = np.searchsorted(firsts, np.arange(len(running)), side="right") - 1
        self.next_state = np.r_[own, self.free + np.arange(self.standby)]
        # A row for each state, and one more for the start.
        before = np.r_[modes, np.zeros(self.standby, int), problem.start.running]
        self.costs = start_usd * unit_starts(before[:, None], self.running).astype(float)
        self.costs[:, len(running) + 1 :] = np.inf
        for stood in range(self.standby - 1):
            self.costs[self.free + stood] = np.inf
            self.costs[self.free + stood, len(running) + stood + 1] = 0
        if self.standby:
            self.costs[-2, -1] = 0
            self.costs[-1, len(running) + min(problem.start.idle_steps, self.standby - 1)] = 0

    def _backed_amounts(self) -> Array:
        """By move and level, what too little water takes off the room up, the room both ways and the standby."""
        backed = self.problem.backed_mw(self.grid.level_mwh(np.arange(self.grid.levels) + self.moves[:, None]))
        standby_mw = self.problem.standby_mw * (np.arange(len(self.moves)) >= self.free_moves)
        return np.minimum(backed - np.stack([self.amounts[:, 1], self.amounts[:, 3], standby_mw])[:, :, None], 0)

    def _lost(self, step: int, levels: slice | int) -> Array:
        problem = self.problem
        rates = (*problem.rates[step, [1, 3]], problem.market.non_spinning[step] * problem.step_h)
        return sum(rate * each[:, levels] for rate, each in zip(rates, self.backed, strict=True))  # type: ignore[arg-type]

    def _earnings(self, steps: range) -> Array:
        problem, part = self.problem, slice(steps.start, steps.stop)
        usd = problem.rates[part] @ self.amounts.T
        usd[:, self.free_moves :] = problem.market.non_spinning[part, None] * problem.standby_mw * problem.step_h
        for allowed, moves in (
            (problem.market.may_generate, self.running > 0),
            (problem.market.may_pump, self.running < 0),
        ):
            usd[np.ix_(~allowed[part], moves)] = -np.inf
        return usd

    def _backwards(self, steps: range, last: Array) -> tuple[Array, Array]:
        """The best earnings from each state before each step and after the last, and the earnings of each move."""
        values = np.full((len(steps) + 1, self.free + self.standby, self.stride), -np.inf)
        inside, usd = values[:, :, self.pad : self.pad + self.width], self._earnings(steps)
        inside[-1] = last
        windows = sliding_window_view(values.reshape(len(values), -1), self.width, axis=1)
        best, offsets, free, shifts = np.maximum.reduce, self.offsets, self.free, self.shifts[steps.start :].tolist()
        columns, first, by_mode = usd[:, :, None], inside[:, 0], np.empty((free, self.width))
        for at in range(len(steps) - 1, -1, -1):
            if not at % 64 and monotonic() > self.deadline:
                raise OutOfTime
            totals = windows[at + 1, offsets + shifts[at] if shifts[at] else offsets]
            totals += columns[at]
            if self.backed is not None:
                totals += self._lost(steps[at], slice(self.lowest[steps[at]], self.lowest[steps[at]] + self.width))
            if free == 1:
                best(totals[: self.free_moves + 1], out=first[at])
            else:
                for mode, group in enumerate(self.groups):
                    best(totals[group], out=by_mode[mode])
                if self.standby:
                    np.maximum(by_mode[0], totals[self.free_moves], out=by_mode[0])
                best(by_mode - self.switching, axis=1, out=inside[at, :free])
            if self.standby:
                inside[at, free:-1] = totals[self.free_moves + 1 :]
                np.maximum(first[at], totals[-1], out=inside[at, -1])
        return values, usd

    def _values_at_end(self) -> Array:
        values = np.zeros((self.free + self.standby, self.width))
        values[:, self.lowest[-1] + np.arange(self.width) < self.grid.final] = -np.inf
        values[self.free : -1] = -np.inf  # too short a standby earns nothing
        return values

    def solve(self) -> tuple[float, Schedule] | None:
        """The best earnings on the grid, and their schedule. None if no path stays within the band."""
        count = len(self.problem.market)
        size = max(64, _STORED_VALUES // ((self.free + self.standby) * self.stride + len(self.moves)))
        blocks = [range(first, min(first + size, count)) for first in range(0, count, size)]
        lasts = [self._values_at_end()]
        for block in blocks[:0:-1]:
            lasts.append(self._backwards(block, lasts[-1])[0][0, :, self.pad : self.pad + self.width].copy())
        level, state, total, chosen = self.grid.start, -1, None, []
        moves, next_state, lowest = self.moves.tolist(), self.next_state.tolist(), self.lowest.tolist()
        costly = self.free > 1 or self.standby
        for block in blocks:
            values, usd = self._backwards(block, lasts.pop())
            for step, after, totals in zip(block, values.reshape(len(values), -1)[1:], usd, strict=True):
                totals += after[self.offsets + (level - lowest[step + 1])]
                if costly:
                    totals -= self.costs[state]
                if self.backed is not None:
                    totals += self._lost(step, level)
                chosen.append(move := int(totals.argmax()))
                if total is None and not np.isfinite(total := float(totals[move])):
                    return None
                level, state = level + moves[move], next_state[move]
            del values, after  # before the next block's are made
        return total or 0.0, Schedule(self.running[chosen], self.moves[chosen] * self.grid.step_mwh)
