"""Monte Carlo, screening and the optimiser, each against the single call that it repeats."""

from functools import partial

import numpy as np

from pshxl.udfs import PSH_DISPATCH, PSH_ICC, PSH_MONTECARLO, PSH_OPTIMIZE
from pshxl.udfs.studies.screen import screen_sites
from pshxl.workbook.sheets.monte_carlo import example_tables
from tests.benchmarks._timing import in_new_process, side_by_side, tenfold
from tests.benchmarks.dispatch import LARGE_PLANT
from tests.support.dispatch import table, tidy
from tests.support.sites import LARGE, block


def screening():
    rng, count = np.random.default_rng(1), 1_000_000
    sites = [["Head (m)", "Energy (GWh)"], *np.c_[rng.uniform(120, 680, count), rng.uniform(1, 20, count)].tolist()]
    return tenfold(7, partial(screen_sites, sites[:100_001]), partial(screen_sites, sites))


def main():
    scaling, peak_mb = in_new_process(screening)
    print(f"Sizing, costing and ranking 100,000 and 1,000,000 synthetic sites: {scaling}")
    print(f"  peak {peak_mb:.0f} MB (at most 2,000)")
    site, (distributions, correlations) = block(LARGE), example_tables("nrel")
    draw = partial(PSH_MONTECARLO, site, distributions, None, correlations)
    draws, singles = side_by_side(7, draw, lambda: [PSH_ICC(site) for _ in range(100)])
    print(f"10,000 draws {draws:.3f} s, 100 PSH_ICC calls {singles:.3f} s: ratio {draws / singles:.2f} (at most 1)")
    prices = table(tidy("ercot_2023_energy_as", energy="HB_NORTH"))
    whole, one = side_by_side(3, partial(PSH_OPTIMIZE, site, prices), partial(PSH_DISPATCH, LARGE_PLANT, prices))
    print(f"Default optimisation {whole:.1f} s, one dispatch {one:.3f} s: ratio {whole / one:.0f} (at most 30)")


if __name__ == "__main__":
    main()
