"""Yearly operation and maintenance cost."""

import numpy as np

from pshxl.models.findings import Array

PNNL_YEAR = 2020
PNNL_VARIABLE_USD_PER_MWH = 0.5125


def pnnl_fixed_usd_per_kw(power_mw: Array) -> dict[str, Array]:
    """PNNL 2020, Table 10, in 2020 USD a year. The labour bill doubles with each tenfold power."""
    return {"labour": 15.7 * np.power(0.2, np.log10(power_mw / 100)), "parts": 5.6, "refurbishment": 9.0}


def black_veatch_usd(power_mw: Array, generation_mwh: Array) -> Array:
    """As printed in PNNL 2020, equation 1, and taken to be in its dollars."""
    return 34730 * np.power(power_mw, 0.32) * np.power(generation_mwh, 0.33)
