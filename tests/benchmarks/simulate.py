"""Time PSH_SIMULATE on one and ten synthetic years of hours: `python -m tests.benchmarks.simulate`."""

from functools import partial

import numpy as np

from pshxl.udfs import PSH_SIMULATE
from tests.benchmarks._timing import side_by_side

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
        one, ten = side_by_side(REPEATS, *(partial(PSH_SIMULATE, PLANT, table, output) for table in tables))
        print(f"{output:10}  one year {one:.3f} s (aim 0.2)  ten years {ten:.3f} s  ratio {ten / one:.1f} (at most 12)")


if __name__ == "__main__":
    main()
