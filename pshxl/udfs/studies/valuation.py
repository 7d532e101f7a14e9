"""Cost, revenue and finance together, for many variations of one site at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pshxl.catalog.costs import cost_lines, cpi_u
from pshxl.catalog.inputs import group
from pshxl.errors import InputError
from pshxl.models.cost.curves import Curves
from pshxl.models.cost.estimate import Estimate
from pshxl.models.finance.cash_flow import CashFlow
from pshxl.models.finance.project import check_project, project
from pshxl.models.findings import Array, Finding, Values, refuse, refused
from pshxl.parse.blocks import given_values
from pshxl.parse.tables import Cells, is_empty
from pshxl.udfs.cost_case import COST_HELPS, CostCase
from pshxl.udfs.finance import checked_project, read_finance
from pshxl.udfs.market.dispatch import Dispatch, price_calendar
from pshxl.udfs.market.plant import read_plant
from pshxl.udfs.studies.variables import Variable

RESULT = group("monte_carlo")["result"]
FINANCIAL = ("lcos_usd_per_mwh", "npv_usd")
STUDY_HELPS = {
    **COST_HELPS,
    "finance": "The block that PSH_ECONOMICS takes, for the LCOS and the NPV. Its cost and size follow the site.",
    "plant": "The block that PSH_DISPATCH takes. Its size follows the site.",
    "prices": "The table that PSH_DISPATCH takes. Without it, revenue and generation go with the power.",
}
# Each input of finance, and the result of dispatch that gives it.
_YEARLY = {
    "annual_net_revenue_usd": "annual_net_revenue_usd",
    "annual_generation_mwh": "annual_generated_mwh",
    "annual_pumping_cost_usd": "annual_pumping_cost_usd",
}
_DURATION_NODES = 7
Changes = Sequence[tuple[Variable, Array]]


def _sizes(estimate: Estimate) -> dict[str, Array]:
    return {
        **{"capital_usd": estimate.total_usd, "equipment_usd": estimate.sum_usd(account="333-335")},
        **{"power_mw": estimate.design.power_mw, "storage_mwh": estimate.design.energy_mwh},
    }


def _in_step(own: Array, base: Array, varied: Array) -> Array:
    """The user's own figure, moved as ours moves."""
    if own is None:
        return None
    return varied if np.isclose(own, base) else own * varied / base if base else own + varied


def _changed(base: Array, variable: Variable, values: Array) -> Array:
    if not variable.is_factor:
        return values
    if base is None or isinstance(base, str):
        raise InputError(f"{variable.name} is blank, so it has no multiples. Give it, or vary it by value.")
    return np.round(base * values) if isinstance(base, int) else base * values


@dataclass(frozen=True)
class Valuation:
    case: CostCase
    finance_cells: Cells = None
    plant_cells: Cells = None
    price_cells: Cells = None

    @cached_property
    def base(self) -> Estimate:
        return self.case.single()

    @cached_property
    def has_finance(self) -> bool:
        return not is_empty(self.finance_cells) or self.dispatch is not None

    @cached_property
    def dispatch(self) -> Dispatch | None:
        if is_empty(self.price_cells):
            return None
        design = self.base.design
        site = {"power_mw": float(design.power_mw), "storage_mwh": float(design.energy_mwh), "units": int(design.units)}
        site |= {
            key: self.case.values[key] for key in ("pump_type", "round_trip_efficiency") if key in self.case.values
        }
        return Dispatch.run(read_plant(self.plant_cells, site), price_calendar(self.price_cells))

    @cached_property
    def finance(self) -> dict[str, Any]:
        """A block with its own capital or operation keeps its blanks, so that the base is what PSH_ECONOMICS gives."""
        given = given_values(self.finance_cells, group("finance"), "finance").keys()
        known: dict[str, Any] = {key: float(value) for key, value in _sizes(self.base).items()}
        known |= {key: self.case.values[key] for key in ("dollar_year", "escalation_rate")}
        if "capital_usd" in given:
            known = {"power_mw": known["power_mw"]}
        if self.dispatch and not given & _YEARLY.keys():
            known |= {key: self.dispatch.results[result] for key, result in _YEARLY.items()}
            known |= {"price_year": self.dispatch.calendar.year, "dollar_year": self.case.values["dollar_year"]}
        return read_finance(self.finance_cells, known)

    def _yearly_at(self, storage_ratio: float, units: int | None, pump_type: str) -> list[float]:
        """At the base power, and without the payments that do not go with power."""
        assert self.dispatch
        base = self.dispatch.values
        storage_mwh = (
            float(f"{base['storage_mwh'] * storage_ratio:.12g}") if storage_ratio != 1 else base["storage_mwh"]
        )
        values = {
            **base,
            "storage_mwh": storage_mwh,
            "initial_storage_mwh": min(base["initial_storage_mwh"], storage_mwh),
        }
        values |= {"units": units or base["units"], "pump_type": pump_type or base["pump_type"]}
        results = Dispatch.run(values, self.dispatch.calendar).results
        return [results[key] - (self._fixed_usd if key == "annual_net_revenue_usd" else 0) for key in _YEARLY.values()]

    @property
    def _fixed_usd(self) -> float:
        return self.dispatch.results["other_revenue_usd"] / self.dispatch.calendar.years if self.dispatch else 0.0

    def _dispatched(self, estimate: Estimate, pump_type: Array, units: Array, sound: Array) -> dict[str, Array]:
        """A price taker's revenue goes with its power, so only each duration is dispatched; many are interpolated."""
        scale = estimate.design.power_mw / self.base.design.power_mw
        ratio = np.round(estimate.design.energy_mwh / self.base.design.energy_mwh / scale, 11)
        ratio, pump_type, counts, sound = np.broadcast_arrays(
            np.atleast_1d(ratio), pump_type, 0 if units is None else units, sound
        )
        yearly = np.full((len(_YEARLY), len(ratio)), np.nan)
        for kind, count in set(zip(pump_type[sound].tolist(), counts[sound].tolist(), strict=True)):
            sites = sound & (pump_type == kind) & (counts == count)
            nodes = np.unique(ratio[sites])
            if units is None and len(nodes) > _DURATION_NODES:
                nodes = np.geomspace(nodes[0], nodes[-1], _DURATION_NODES)
            known = np.array([self._yearly_at(node, int(count), kind) for node in nodes.tolist()])
            yearly[:, sites] = [np.interp(np.log(ratio[sites]), np.log(nodes), column) for column in known.T]
        found = dict(zip(_YEARLY, yearly * scale, strict=True))
        return found | {"annual_net_revenue_usd": found["annual_net_revenue_usd"] + self._fixed_usd}

    def _cost(self, changes: Changes, inputs: Values, contingency: bool) -> tuple[Estimate, dict[str, Array]]:
        case, values, curves = self.case, dict(inputs), dict(self.case.curves.by_key)
        lines = {line.key: line for line in cost_lines(case.model)}
        overrides: dict[str, dict[str, Array]] = {key: dict(case.overrides.get(key, {})) for key in lines}
        for variable, drawn in sorted(changes, key=lambda change: change[0].is_factor):
            for part, key, field in variable.places:
                if part == "cost":
                    values[key] = _changed(values.get(key, case.values[key]), variable, drawn)
                elif part == "curve":
                    fit = curves[key].fit
                    curves[key] = replace(
                        curves[key], fit=replace(fit, **{field: _changed(getattr(fit, field), variable, drawn)})
                    )
                elif part == "line" and variable.is_factor:  # a line is a product, so any of its terms will do
                    term = "unit_cost" if "unit_cost" in overrides[key] else "market_factor"
                    overrides[key][term] = overrides[key].get(term, lines[key].market_factor) * drawn
                elif part == "line":
                    overrides[key][field] = drawn
        for key, line in lines.items():
            if line.category == "Contingency" and not contingency:
                overrides[key]["applicable"] = False
        return replace(case, curves=Curves(curves.values())).vary(values, overrides), values

    def _money(
        self, estimate: Estimate, changes: Changes, values: Values, units: Array
    ) -> tuple[CashFlow, list[Finding]]:
        own, base, sound = self.finance, _sizes(self.base), ~refused(estimate.findings)
        varied = {**own, **{key: _in_step(own[key], base[key], size) for key, size in _sizes(estimate).items()}}
        if self.dispatch:
            dispatched = self._dispatched(estimate, values.get("pump_type", ""), units, sound)
            varied |= {
                k: _in_step(own[k], self.dispatch.results[result], dispatched[k]) for k, result in _YEARLY.items()
            }
        else:
            varied |= {key: own[key] * varied["power_mw"] / own["power_mw"] for key in _YEARLY if own[key] is not None}
        findings, specs = [], group("finance")
        for variable, drawn in changes:
            for key in (place.key for place in variable.places if place.part == "finance"):
                varied[key] = _changed(varied[key], variable, drawn)
                if specs[key].numeric:
                    check = specs[key].check(varied[key])
                    findings.append(replace(check, where=check.where & sound))
                    varied[key] = np.where(check.where, own[key] or max(specs[key].low, 0), varied[key])
        return CashFlow(project(varied, cpi_u())), [*findings, *check_project(varied, cpi_u())]

    def evaluate(
        self,
        wanted: Sequence[str],
        changes: Changes = (),
        inputs: Values | None = None,
        units: Array = None,
        contingency: bool = True,
    ) -> tuple[dict[str, Array], list[Finding]]:
        """Results and findings by variation, with NaN for one that is refused. `units` are to be dispatched."""
        with np.errstate(all="ignore"):
            estimate, values = self._cost(changes, inputs or {}, contingency)
            results = {key: getattr(estimate, key) for key in RESULT.choices if key not in FINANCIAL}
            findings = list(estimate.findings)
            if financial := [key for key in wanted if key in FINANCIAL]:
                checked_project(self.finance, "om_usd", *(["sales_usd"] if "npv_usd" in financial else []))
                flow, found = self._money(estimate, changes, values, units)
                results |= {key: getattr(flow, key) for key in financial} | {
                    "net_revenue_usd": flow.project["sales_usd"] - flow.project["pumping_usd"]
                }
                findings += found
                never = ~np.isfinite(results[financial[0]]) & ~refused(findings)
                findings.append(refuse(never, "The plant never generates, so it has no LCOS."))
        return {key: np.where(refused(findings), np.nan, value) for key, value in results.items()}, findings
