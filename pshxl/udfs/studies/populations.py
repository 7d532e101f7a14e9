"""ORNL's simulated projects: Test Cases 1 to 3, at 4 and 8 hours (ORNL 2016, section 5)."""

import numpy as np

from pshxl.catalog.curves import shipped_curves
from pshxl.catalog.inputs import group
from pshxl.models.cost.modular.specs import gross_storage_ft3
from pshxl.models.findings import Array
from pshxl.models.risk.sampling import latin_hypercube
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.resources import shipped_table
from pshxl.udfs.cost_case import CostCase
from pshxl.udfs.registry import view
from pshxl.udfs.results import cached_by_content, cell_rows
from pshxl.udfs.studies.site import with_defaults

PROJECTS, CLASS_MW = 1000, 25
STATUSES = {1: "new", 2: "refurbishment", 3: "existing"}
# The last three are Table 7's. The report gives its heads and sizes only as a figure, so those two ranges are ours.
RANGES = {
    **{"power_mw": (5, 100), "design_head_ft": (100, 550)},
    **{"length_head_ratio": (4, 8), "transmission_mi": (2, 10), "road_length_mi": (2, 5)},
}


@cached_by_content(2)
def _population(seed: Cells) -> tuple[Array, dict[tuple[int, int], Array]]:
    """The projects' power, and their 2015 USD/kW by hours and test case."""
    shares = latin_hypercube(PROJECTS, len(RANGES), group("monte_carlo")["seed"].read(to_scalar(seed, "seed") or 0))
    drawn = {key: low + (high - low) * own for (key, (low, high)), own in zip(RANGES.items(), shares, strict=True)}
    power_mw, case = (
        drawn.pop("power_mw"),
        CostCase("modular", with_defaults("modular", {}), {}, shipped_curves("modular")),
    )
    costs = {}
    for hours in (8, 4):
        storage_ft3 = gross_storage_ft3(power_mw, hours, drawn["design_head_ft"], case.values)
        for number, status in STATUSES.items():
            site = {
                "gross_storage_ft3": storage_ft3,
                "generation_time_h": hours,
                "upper_status": status,
                "lower_status": status,
            }
            costs[hours, number] = case.vary(drawn | site).usd_per_kw
    return power_mw, costs


@view
def population_projects(seed: Cells) -> Rows:
    power_mw, costs = _population(seed)
    header = ["MW", *(f"Test Case {number}, {hours} h" for hours, number in costs)]
    return [header, *np.column_stack([power_mw, *costs.values()]).tolist()]


@view
def population_classes(seed: Cells) -> Rows:
    """The least, mean and greatest USD/kW in each row of ORNL's Tables 8 and 9."""
    power_mw, costs = _population(seed)
    rows = []
    for row in shipped_table("ornl_populations"):
        own = costs[int(row["hours"]), int(row["test_case"])][
            np.ceil(power_mw / CLASS_MW) * CLASS_MW == int(row["up_to_mw"])
        ]
        rows.append([own.min(), own.mean(), own.max()])
    return cell_rows(rows)
