"""The three arguments of the cost functions, read once and costed for one site or for many variations of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pshxl.catalog.costs import cost_inputs, cost_lines, cost_model, cpi_u
from pshxl.catalog.curves import read_curves
from pshxl.catalog.inputs import Group, Input, group
from pshxl.errors import InputError, Problems, located
from pshxl.models.cost.curves import Curves
from pshxl.models.cost.estimate import OVERRIDABLE, Estimate, Line, Overrides, estimate
from pshxl.models.findings import Values, raise_errors
from pshxl.parse.blocks import entries, read_block
from pshxl.parse.tables import Cells, is_empty, read_table
from pshxl.parse.values import fold, is_blank, to_choice
from pshxl.udfs.results import cached_by_content

COST_HELPS = {
    "inputs": "The site: a block of labels and values.",
    "overrides": "A table headed line, then any of " + ", ".join(OVERRIDABLE) + ". Blank is no override; 0 is zero.",
    "curves": "A table of curve coefficients, of points or of land values. Left out, the shipped curves are used.",
}
_read_curves = cached_by_content(8)(read_curves)


def model_name(inputs: Cells) -> str:
    spec = group("cost")["model"]
    named = (e.value for e in entries(inputs) if fold(e.label) in (spec.key, fold(spec.label)))
    return spec.read(next((value for value in named if not is_blank(value)), spec.default))


def override_input(line: Line, field: str) -> Input:
    """What an override of this field takes."""
    label = f"{line.label}, {field.replace('_', ' ')}"
    if field == "applicable":
        return Input(field, label, kind="flag", choices=("yes", "no"))
    share = field == "quantity" and line.unit == "fraction"
    unit = {"quantity": line.unit, "unit_cost": "USD" if line.unit in ("each", "fraction") else f"USD/{line.unit}"}
    return Input(field, label, unit.get(field, ""), low=0, high=1 if share else 1e12 if field in unit else 100)


def read_overrides(cells: Cells, lines: tuple[Line, ...]) -> dict[str, dict[str, Any]]:
    if is_empty(cells):
        return {}
    table = read_table(cells, "overrides", ("line",), OVERRIDABLE)
    if len(table.columns) == 1:
        raise InputError(f"overrides needs a column beside line: any of {', '.join(OVERRIDABLE)}")
    by_name = {fold(name): line for line in lines for name in (line.label, line.key)}
    overrides: dict[str, dict[str, Any]] = {}
    problems = Problems()
    for place, record in table.records():
        with problems.gather(), located(place):
            name = record.pop("line", "")
            line = by_name.get(fold(name)) or by_name[to_choice(name, (line.key for line in lines))]
            fields = overrides.setdefault(line.key, {})
            for field, value in record.items():
                if field in fields:
                    raise InputError(f"the {field} of {line.key} is overridden twice")
                fields[field] = override_input(line, field).read(value)
    problems.raise_any()
    return overrides


@dataclass(frozen=True)
class CostCase:
    model: str
    values: Mapping[str, Any]
    overrides: Overrides
    curves: Curves

    @classmethod
    def read(cls, inputs: Cells, overrides: Cells = None, curves: Cells = None) -> "CostCase":
        model, problems = model_name(inputs), Problems()
        with problems.gather():
            values = read_block(inputs, cost_inputs(model))
        with problems.gather():
            by_line = read_overrides(overrides, cost_lines(model))
        with problems.gather():
            chosen = _read_curves(model, curves)
        problems.raise_any()
        return cls(model, values, by_line, chosen)

    @property
    def inputs(self) -> Group:
        return cost_inputs(self.model)

    def vary(self, changes: Values | None = None, overrides: Overrides | None = None) -> Estimate:
        """Cost the site with some inputs and overrides replaced, by single values or by arrays of one length.

        Nothing is raised: a site that is refused has its reasons in `findings`, and NaN for a total.
        """
        changes, more = changes or {}, overrides or {}
        merged = {key: {**self.overrides.get(key, {}), **more.get(key, {})} for key in {*self.overrides, *more}}
        values = {**self.values, **changes}
        result = estimate(cost_model(self.model), cost_lines(self.model), values, merged, self.curves, cpi_u())
        numbers = {
            key: np.asarray(value)
            for key, value in changes.items()
            if key in self.inputs and self.inputs[key].numeric and np.asarray(value).dtype.kind in "fiu"
        }
        checks = [self.inputs[key].check(value) for key, value in numbers.items()]
        return replace(result, findings=[*checks, *result.findings])

    def single(self) -> Estimate:
        """Cost the site as given, or raise why it cannot be."""
        result = self.vary()
        raise_errors(result.findings)
        return result
