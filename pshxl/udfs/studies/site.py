"""PSH_SITE: a whole block of inputs from a wanted size."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, cast

import numpy as np

from pshxl.catalog.costs import cost_inputs
from pshxl.catalog.curves import shipped_curves
from pshxl.catalog.inputs import Input
from pshxl.errors import InputError, Problems, located
from pshxl.models.findings import Values, messages
from pshxl.models.siting.target import Filled, Sizer, Target
from pshxl.parse.blocks import given_values
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.udfs.cost_case import CostCase, model_name
from pshxl.udfs.registry import Messages, worksheet_function
from pshxl.udfs.results import cell_rows

SIZE_TOLERANCE = 0.005
HOURS = "generation_time_h"
# What each field of a Target takes.
SIZES = {
    "head_ft": Input("head_ft", "Head", "ft", low=0, low_open=True, high=1e4),
    "power_mw": Input("power_mw", "Power", "MW", low=0, low_open=True, high=1e5),
    "hours": Input("hours", "Generation time", "h", low=0, low_open=True, high=8760),
    "energy_mwh": Input("energy_mwh", "Stored energy", "MWh", low=0, low_open=True, high=1e9),
    "volume_acre_ft": Input("volume_acre_ft", "Reservoir volume", "acre-ft", low=0, low_open=True, high=1e9),
}


def sizer(model: str) -> Sizer:
    return cast(Sizer, import_module(f"pshxl.models.siting.{model}"))


def size_keys(model: str) -> dict[str, str]:
    """The fields of a Target that are inputs of the model too, and their keys there."""
    keys = {"head_ft": sizer(model).HEAD, "power_mw": "power_mw", "hours": HOURS}
    return {field: key for field, key in keys.items() if key in cost_inputs(model)}


def with_defaults(model: str, given: Values) -> dict[str, Any]:
    return {key: spec.default for key, spec in cost_inputs(model).items()} | dict(given)


def fill(model: str, given: Values, target: Target) -> dict[str, Filled]:
    """What the site needs beside the inputs given and the defaults, for one site or for arrays of them."""
    with np.errstate(all="ignore"):  # an impossible size comes out as a value that the inputs table refuses
        return sizer(model).fill(with_defaults(model, given), given.keys(), target)


def _target(model: str, given: Values, arguments: dict[str, Cells]) -> Target:
    sizes, problems = {}, Problems()
    for field, cells in arguments.items():
        with problems.gather():
            key, value = size_keys(model).get(field, ""), to_scalar(cells, field)
            if value is None and key not in given:
                if key or field == "power_mw":
                    raise InputError(f"{field} is blank; give {SIZES[field].allowed}")
                continue
            sizes[field] = number = given[key] if value is None else SIZES[field].read(value)
            if key in given and not np.isclose(given[key], number, rtol=1e-6):
                raise InputError(f"{field} is {number:,g}, but inputs has {key} = {given[key]:,g}. Leave one blank.")
    problems.raise_any()
    return Target(**sizes)


def _sized(power_mw: Cells, hours: Cells, head_ft: Cells, inputs: Cells) -> tuple[CostCase, dict[str, Filled]]:
    model = model_name(inputs)
    specs, storage = cost_inputs(model), sizer(model).STORAGE
    given = given_values(inputs, specs)
    target = _target(model, given, {"power_mw": power_mw, "hours": hours, "head_ft": head_ft})
    filled = fill(model, given, target) | {key: Filled(value, "given", "") for key, value in given.items()}
    values = with_defaults(model, {key: np.asarray(each.value).item() for key, each in filled.items()})
    case = CostCase(model, values, {}, shipped_curves(model))
    with located(f"no plant of {target.power_mw:,g} MW for {target.hours:,g} h"):
        if storage in given and values.get("active_storage_fraction", 0) > 1:
            share = values["active_storage_fraction"]
            raise InputError(
                f"it needs {share:,.3g} times the reservoir given. Leave {storage} blank to have it sized."
            )
        for key, each in filled.items():
            if each.origin != "given":
                specs[key].read(values[key])
        found_mw = float(case.single().design.power_mw)
        if abs(found_mw / target.power_mw - 1) > SIZE_TOLERANCE:
            raise InputError(f"the inputs given fix it at {found_mw:,.5g} MW. Leave {storage} blank to have it sized.")
    return case, filled


def _site_messages(power_mw: Cells, hours: Cells, head_ft: Cells, inputs: Cells = None) -> Messages:
    case, filled = _sized(power_mw, hours, head_ft, inputs)
    count = sum(each.origin == "assumed" for each in filled.values())
    notes = [("note", f"{count} values are assumed. Give those that you know in inputs.")] if count else []
    return messages(case.single().findings) + notes


def _rows(case: CostCase, filled: dict[str, Filled]) -> Iterator[list[Any]]:
    for key, spec in case.inputs.items():
        default = Filled(None, "default", f"The model's default{f' ({spec.source})' if spec.source else ''}")
        _, origin, basis = filled.get(key, default)
        yield [key, case.values[key], spec.unit, origin, basis]


@worksheet_function(
    {
        "power_mw": "Generating capacity in MW. In the NREL model it is the maximum power.",
        "hours": "Generation time in hours.",
        "head_ft": 'Gross head in ft, or with a unit, as "475 m".',
        "inputs": "Labels and values of whatever is known of the site, model included. They are kept.",
    },
    _site_messages,
)
def PSH_SITE(power_mw: Cells, hours: Cells, head_ft: Cells, inputs: Cells = None) -> Rows:
    """A full block of inputs for a plant of this size, as PSH_ICC takes it: key, value, unit, origin, basis."""
    return cell_rows(list(_rows(*_sized(power_mw, hours, head_ft, inputs))))
