"""Time PSH_SIMULATE on one and ten synthetic years of hours: `python -m tests.benchmarks.simulate`."""

from functools import partial

import numpy as np

from pshxl.udfs import PSH_SIMULATE
from tests.benchmarks._timing import tenfold

PLANT = {"power_mw": 1300, "units": 4, "head_ft": 1405.5, "upper_drawdown_ft": 142, "lower_drawdown_ft": 167}
REPEATS = 15


def profile(years):
    hours = np.arange(8760 * years)
    net_mw = 900 * np.cos(hours * np.pi / 12) + np.random.default_rng(1).normal(0, 300, len(hours))
    return [["surplus_mw", "demand_mw"], *np.c_[np.maximum(net_mw, 0), np.maximum(-net_mw, 0)].tolist()]


def main():
    tables = profile(1), profile(10)
    print("Cells in, cells out, both pump types, nothing cached; median time")
    for output in ("comparison", "schedule"):
        jobs = (partial(PSH_SIMULATE, PLANT, table, output) for table in tables)
        print(f"{output}, one year (aim 0.2 s) and ten: {tenfold(REPEATS, *jobs)}")


if __name__ == "__main__":
    main()
