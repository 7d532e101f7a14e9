"""One site in the three cost models, and with either type of pump."""

import numpy as np

from pshxl.catalog.costs import cost_inputs, cost_model
from pshxl.catalog.curves import shipped_curves
from pshxl.catalog.inputs import group
from pshxl.errors import InputError
from pshxl.models.findings import messages
from pshxl.models.siting.target import Target
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.udfs.cost_case import CostCase
from pshxl.udfs.market.dispatch import Dispatch, dispatch
from pshxl.udfs.registry import view
from pshxl.udfs.results import cell_rows
from pshxl.udfs.studies.site import SIZES, fill, sizer, with_defaults

_SHARED = ("dollar_year", "escalation_rate", "location_factor", "pump_type", "transmission_mi", "road_length_mi")


def _sized_alike(case: CostCase, model: str, head_ft: float) -> CostCase:
    """The same power, stored energy, head and length of waterway, and whatever else both models take."""
    own, design = case.values, case.single().design
    length_ft = own.get("conveyance_length_ft") or own.get("length_head_ratio", 0) * head_ft
    known = {key: own[key] for key in _SHARED if key in own}
    known |= {"conveyance_length_ft": length_ft, "length_head_ratio": length_ft / head_ft} if length_ft else {}
    given = {key: value for key, value in known.items() if key in cost_inputs(model)} | {"model": model}
    filled = fill(model, given, Target(head_ft, float(design.power_mw), energy_mwh=float(design.energy_mwh)))
    values = with_defaults(model, given | {key: np.asarray(each.value).item() for key, each in filled.items()})
    return CostCase(model, values, {}, shipped_curves(model))


@view
def side_by_side(inputs: Cells, overrides: Cells, curves: Cells, head_ft: Cells) -> Rows:
    """A row for each model. `head_ft` serves where the site's own model has no head."""
    case = CostCase.read(inputs, overrides, curves)
    rows: Rows = []
    head = case.values.get(sizer(case.model).HEAD) or SIZES["head_ft"].read(to_scalar(head_ft, "head_ft"))
    for name in group("cost")["model"].choices:
        other, model = case if name == case.model else _sized_alike(case, name, head), cost_model(name)
        try:
            found = other.single()
        except InputError as error:
            rows.append([model.TITLE, *[None] * 5, "no", f"It cannot cost this site: {error}"])
            continue
        outside = [
            text
            for level, text in messages(model.range_warnings(other.values, found.design.specs))
            if level == "warning"
        ]
        basis = "Your inputs and overrides." if other is case else "Sized to the same power, energy and head."
        ends = (found.total_usd * (1 + share) for share in model.ACCURACY)
        rows.append(
            [
                model.TITLE,
                found.total_usd,
                *ends,
                found.usd_per_kw,
                found.usd_per_kwh,
                not outside,
                " ".join([basis, *outside]),
            ]
        )
    return cell_rows(
        [["model", "total_usd", "low_usd", "high_usd", "usd_per_kw", "usd_per_kwh", "in_range", "basis"], *rows]
    )


@view
def pump_types(inputs: Cells, overrides: Cells, curves: Cells, plant: Cells, prices: Cells) -> Rows:
    """Capital cost and a year's net revenue, a row for fixed speed and one for adjustable."""
    case, base = CostCase.read(inputs, overrides, curves), dispatch(plant, prices)
    return cell_rows(
        [
            [
                case.vary({"pump_type": kind}).total_usd,
                Dispatch.run({**base.values, "pump_type": kind}, base.calendar).results["annual_net_revenue_usd"],
            ]
            for kind in case.inputs["pump_type"].choices
        ]
    )
