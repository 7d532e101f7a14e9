"""Worksheet functions for capital cost."""

from typing import Any

import numpy as np

from pshxl.catalog.costs import cost_model
from pshxl.catalog.curves import UNUSED_COEFFICIENTS
from pshxl.models.cost.estimate import INDIRECT, OVERRIDABLE, Item
from pshxl.models.cost.ferc import ACCOUNTS
from pshxl.models.findings import at, messages
from pshxl.parse.tables import Cells, Rows
from pshxl.udfs.cost_case import COST_HELPS, CostCase
from pshxl.udfs.registry import Messages, view, worksheet_function
from pshxl.udfs.results import OUTPUT_HELP, cell_rows, labelled

COST_COLUMNS = (
    *("line", "label", "category", "account", "unit", *OVERRIDABLE, "adjusted_unit_cost", "total_usd", "overridden"),
    *("model_applicable", "model_quantity", "model_unit_cost", "basis"),
)


def cost_messages(inputs: Cells, overrides: Cells = None, curves: Cells = None) -> Messages:
    case = CostCase.read(inputs, overrides, curves)
    unused = [
        ("warning", f"The curve '{key.name}' has points, so its edited coefficients are not used. Delete its points.")
        for key, curve in case.curves.by_key.items()
        if curve.basis == UNUSED_COEFFICIENTS
    ]
    return unused + messages(case.single().findings)


@worksheet_function(COST_HELPS, cost_messages, group="cost")
def PSH_ICC(inputs: Cells, overrides: Cells = None, curves: Cells = None) -> float:
    """Total initial capital cost in USD of the dollar year."""
    return float(CostCase.read(inputs, overrides, curves).single().total_usd)


def _basis(item: Item) -> str:
    """Where the model's unit cost comes from."""
    reading = item.model.reading
    if reading is None:
        return item.line.method
    curve = reading.curves[at(reading.chosen)]
    where = f" at {curve.x_name} = {at(reading.x):,.5g}" if curve.x_name else ""
    return f"{curve.key.name} ({curve.basis}): {curve.fit.equation} {curve.y_unit}{where}"


def _cost_row(item: Item, override: Any) -> list[Any]:
    line, used, model = item.line, item.used, item.model
    # A factor typed at the model's own value overrides nothing; the workbook passes every market factor.
    overridden = [f for f in override if not f.endswith("_factor") or override[f] != at(getattr(model, f))]
    return [
        *(line.key, line.label, line.category, line.account, line.unit, bool(used.applicable)),
        *(float(getattr(used, field)) for field in OVERRIDABLE[1:]),
        *(item.adjusted_unit_cost, item.total_usd, ", ".join(overridden)),
        *(bool(model.applicable), float(model.quantity), float(model.unit_cost), _basis(item)),
    ]


@worksheet_function(COST_HELPS, cost_messages)
def PSH_COSTS(inputs: Cells, overrides: Cells = None, curves: Cells = None) -> Rows:
    """The line items under a header: quantity, unit cost, factors, total and basis. The totals sum to PSH_ICC."""
    case = CostCase.read(inputs, overrides, curves)
    rows = [_cost_row(item, case.overrides.get(key, {})) for key, item in case.single().items.items()]
    return cell_rows([COST_COLUMNS, *rows])


@worksheet_function(
    {"inputs": COST_HELPS["inputs"], "output": OUTPUT_HELP}, lambda inputs, output: cost_messages(inputs)
)
def PSH_SPECS(inputs: Cells, output: Cells = None) -> Any:
    """The plant that the inputs give: heads, flows, diameters, power and units."""
    case = CostCase.read(inputs)
    return labelled(cost_model(case.model).SPECS, case.single().design.specs, output)


@worksheet_function(COST_HELPS, cost_messages)
def PSH_FERC(inputs: Cells, overrides: Cells = None, curves: Cells = None) -> Rows:
    """The cost by FERC account under a header, then the direct, indirect and total cost."""
    result = CostCase.read(inputs, overrides, curves).single()
    return cell_rows(
        [
            ("account", "description", "cost_usd"),
            *((account, title, result.sum_usd(account=account)) for account, title in ACCOUNTS.items()),
            ("direct", "Total direct cost", result.direct_usd),
            (INDIRECT, "Total indirect cost", result.sum_usd(account=INDIRECT)),
            ("total", "Total cost", result.total_usd),
        ]
    )


@view
def cost_facts(inputs: Cells, overrides: Cells = None, curves: Cells = None) -> Rows:
    """Key and value: the inputs as they were read, and what each correction alone moves."""
    case = CostCase.read(inputs, overrides, curves)
    facts = dict(case.values)
    if corrections := getattr(cost_model(case.model), "CORRECTIONS", {}):
        alone = np.eye(len(corrections) + 1, dtype=bool)  # the last site is as published
        varied = case.vary(dict(zip(corrections, alone, strict=False)))
        effects = {"usd": varied.total_usd, "pump_mw": varied.design.specs["pump_power_mw"]}
        for unit, values in effects.items():
            changes = values[:-1] - values[-1]
            facts |= {f"{k}_{unit}": "n/a" if np.isnan(v) else v for k, v in zip(corrections, changes, strict=True)}
    return cell_rows(list(facts.items()))
