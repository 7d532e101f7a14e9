"""Time PSH_SIMULATE on one and ten synthetic years of hours: `python -m tests.benchmarks.simulate`."""

from time import process_time

import numpy as np

from pshxl.udfs import PSH_SIMULATE
from pshxl.udfs.results import clear_caches

PLANT = {"power_mw": 1300, "units": 4, "head_ft": 1405.5, "upper_drawdown_ft": 142, "lower_drawdown_ft": 167}
REPEATS = 15


def profile(years):
    hours = np.arange(8760 * years)
    net_mw = 900 * np.cos(hours * np.pi / 12) + np.random.default_rng(1).normal(0, 300, len(hours))
    return [["surplus_mw", "demand_mw"], *np.c_[np.maximum(net_mw, 0), np.maximum(-net_mw, 0)].tolist()]


def seconds(table, output):
    clear_caches()
    start = process_time()
    PSH_SIMULATE(PLANT, table, output)
    return process_time() - start


def main():
    tables = profile(1), profile(10)
    print("Cells in, cells out, both pump types, nothing cached; median CPU time")
    for output in ("comparison", "schedule"):
        one, ten = np.median([[seconds(table, output) for table in tables] for _ in range(REPEATS)], axis=0)
        print(f"{output:10}  one year {one:.3f} s (aim 0.2)  ten years {ten:.3f} s  ratio {ten / one:.1f} (at most 12)")


if __name__ == "__main__":
    main()
