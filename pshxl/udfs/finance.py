"""Worksheet functions for O&M, levelised cost and cash flow. All four take one block of inputs."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pshxl.catalog.costs import cpi_u
from pshxl.catalog.inputs import Input, group
from pshxl.errors import InputError
from pshxl.models.finance.cash_flow import CashFlow, internal_rates, payback_years
from pshxl.models.finance.project import check_project, is_real, project
from pshxl.models.findings import Array, Values, messages, raise_errors
from pshxl.models.outputs import Output
from pshxl.parse.blocks import read_block
from pshxl.parse.tables import Cells, Rows
from pshxl.resources import shipped_table
from pshxl.udfs.registry import Messages, view, worksheet_function
from pshxl.udfs.results import OUTPUT_HELP, Missing, cell_rows, labelled

OM_OUTPUTS = (
    Output("om_usd", "O&M in a year, by the method chosen", "USD"),
    Output("om_usd_per_kw", "The same, per kW", "USD/kW"),
    Output("pnnl_labour_usd_per_kw", "PNNL: labour", "USD/kW"),
    Output("pnnl_parts_usd_per_kw", "PNNL: parts", "USD/kW"),
    Output("pnnl_refurbishment_usd_per_kw", "PNNL: refurbishment", "USD/kW"),
    Output("pnnl_fixed_usd_per_kw", "PNNL: all fixed O&M", "USD/kW"),
    Output("pnnl_variable_usd_per_mwh", "PNNL: variable O&M", "USD/MWh"),
    Output("om_pnnl_usd", "By PNNL's method", "USD"),
    Output("om_black_veatch_usd", "By Black & Veatch's formula", "USD"),
    Output("om_share_usd", "As a share of capital", "USD"),
    Output("om_per_mwh_usd", "At a rate per MWh", "USD"),
)
LCOS_PARTS = {
    **{"capital": "Capital", "om": "O&M", "insurance_and_tax": "Insurance and property tax"},
    **{"replacement": "Replacement", "pumping": "Pumping", "residual": "Residual value"},
}
LCOS_OUTPUTS = (
    Output("lcos_usd_per_mwh", "LCOS, on the rate basis", "USD/MWh"),
    *(Output(f"{key}_usd_per_mwh", label, "USD/MWh") for key, label in LCOS_PARTS.items()),
    Output("nominal_lcos_usd_per_mwh", "LCOS, level in the dollars of each year", "USD/MWh"),
    Output("real_lcos_usd_per_mwh", "LCOS, level in constant dollars", "USD/MWh"),
)
ECONOMIC_OUTPUTS = (
    Output("npv_usd", "Net present value", "USD"),
    Output("bcr", "Benefit-cost ratio, before income tax"),
    Output("lcoe_usd_per_mwh", "LCOE", "USD/MWh"),
    Output("irr", "IRR, nominal", "fraction"),
    Output("real_irr", "IRR, real", "fraction"),
    Output("payback_years", "Payback from the start of operation", "years"),
    Output("break_even_usd_per_kw_year", "Further capacity payment to break even", "USD/kW-year"),
    Output("break_even_usd_per_mw_day", "The same, by the day", "USD/MW-day"),
    Output("equity_npv_usd", "NPV to equity", "USD"),
    Output("equity_irr", "IRR to equity, nominal", "fraction"),
    Output("construction_escalation_usd", "Inflation during construction", "USD as spent"),
    Output("construction_interest_usd", "Interest during construction, on all funds", "USD as spent"),
)
_DOLLAR_YEAR = Output("dollar_year", "Dollar year")
_HELPS = {"inputs": "The plant's cost and operation, and the assumptions: a block of labels and values."}
_SHARE = Input("spending_curve", "Spending curve", "fraction", low=0, high=1)
# Each sum, and what it lacks when it cannot be worked out.
_NEEDS = {
    "capital_usd": "capital_usd (Capital cost) is blank or missing",
    "generation_mwh": "give storage_mwh, for stated cycles, or annual_generation_mwh",
    "om_usd": "om_method is own, and own_om_usd is blank",
    "sales_usd": "give annual_net_revenue_usd, or sale_price_usd_per_mwh",
}


def _spending_shares(text: str | None) -> tuple[float, ...]:
    shares = tuple(_SHARE.read(word) for word in re.split(r"[,;/\s]+", re.sub(r"\s+%", "%", text or "")) if word)
    if shares and abs(sum(shares) - 1) > 1e-3:
        raise InputError(f"spending_curve ({_SHARE.label}) sums to {sum(shares):.1%}; its shares must sum to 100%")
    return tuple(share / sum(shares) for share in shares)


def read_finance(inputs: Cells, defaults: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The block's values. Its blanks are filled from `defaults`, and then from its preset."""
    specs = group("finance")
    values = read_block(inputs, specs, "finance" if defaults else "inputs", defaults)
    if values["rate_basis"] == "real" and values["discount_rate"] is None:
        raise InputError("rate_basis is real, and the preset's discount rate is nominal. Give a real discount_rate.")
    for row in shipped_table("finance_presets"):
        if values[row["key"]] is None and row[values["assumptions"]]:
            values[row["key"]] = specs[row["key"]].read(row[values["assumptions"]])
    return values | {"spending_shares": _spending_shares(values["spending_curve"])}


def checked_project(values: Values, *needed: str) -> dict[str, Array]:
    raise_errors(check_project(values, cpi_u()))
    found = project(values, cpi_u())
    if lacking := next((words for key, words in _NEEDS.items() if key in needed and np.isnan(found[key])), None):
        raise InputError(lacking)
    return found


def _cash_flow(inputs: Cells, revenue: bool = True) -> CashFlow:
    return CashFlow(checked_project(read_finance(inputs), *list(_NEEDS)[: None if revenue else -1]))


def _block(outputs: tuple[Output, ...], found: Values, results: Values, words: str, output: Cells) -> Any:
    """`words` stand for a result that is not a finite number."""
    values = {
        o.key: v if isinstance(v := results[o.key], Missing) or np.isfinite(v) else Missing(words) for o in outputs
    }
    year = {"dollar_year": found["dollar_year"] or Missing("that of the inputs")}
    return labelled((*outputs, _DOLLAR_YEAR), values | year, output)


def _irr(flow: Array) -> Any:
    rates = internal_rates(flow)
    if len(rates) == 1:
        return rates[0]
    return Missing(f"several: {', '.join(f'{rate:.1%}' for rate in rates)}" if rates else "none")


def _findings(inputs: Cells) -> Messages:
    return messages(check_project(read_finance(inputs), cpi_u()))


def _economic_findings(inputs: Cells) -> Messages:
    irr = _irr(_cash_flow(inputs).taxed_usd["project"])
    words = f"The cash flow has no single IRR ({irr.words}). Go by the NPV." if isinstance(irr, Missing) else ""
    return _findings(inputs) + [("warning", words)] * bool(words)


@worksheet_function({**_HELPS, "output": OUTPUT_HELP}, lambda inputs, _: _findings(inputs))
def PSH_OM(inputs: Cells, output: Cells = None) -> Any:
    """A year's operation and maintenance cost by the method chosen, and by each of the others."""
    found = checked_project(read_finance(inputs))
    return _block(OM_OUTPUTS, found, found, "needs more inputs", output)


@worksheet_function({**_HELPS, "output": OUTPUT_HELP}, lambda inputs, _: _findings(inputs))
def PSH_LCOS(inputs: Cells, output: Cells = None) -> Any:
    """The levelised cost of storage by ORNL's method, in USD/MWh, and its parts."""
    flow = _cash_flow(inputs, revenue=False)
    with np.errstate(divide="ignore", invalid="ignore"):
        results = {f"{key}_usd_per_mwh": usd for key, usd in {"lcos": flow.lcos_usd_per_mwh, **flow.lcos_parts}.items()}
        present_usd = flow.lcos_usd_per_mwh * flow.levelised_mwh(is_real(flow.project))
        for basis in ("nominal", "real"):
            results[f"{basis}_lcos_usd_per_mwh"] = present_usd / flow.levelised_mwh(basis == "real")
    return _block(LCOS_OUTPUTS, flow.project, results, "never generates", output)


@worksheet_function({**_HELPS, "output": OUTPUT_HELP}, lambda inputs, _: _economic_findings(inputs), group="finance")
def PSH_ECONOMICS(inputs: Cells, output: Cells = None) -> Any:
    """NPV, benefit-cost ratio, LCOE, IRR, payback, and the capacity payment that would break even."""
    flow = _cash_flow(inputs)
    own, irr = flow.taxed_usd["project"], _irr(flow.taxed_usd["project"])
    payback = payback_years(own, flow.project["construction_years"])
    with np.errstate(divide="ignore", invalid="ignore"):
        results = flow.indicators() | {
            "irr": irr,
            "real_irr": irr if isinstance(irr, Missing) else (1 + irr) / (1 + flow.project["inflation_rate"]) - 1,
            "equity_irr": _irr(flow.debt_usd["equity"]),
            "payback_years": Missing("never") if payback is None else payback,
        }
    return _block(ECONOMIC_OUTPUTS, flow.project, results, "never generates", output)


@worksheet_function(_HELPS, _findings)
def PSH_CASHFLOW(inputs: Cells) -> Rows:
    """The cash flow under a header, a row a year, in the dollars of each year. Year 0 is the dollar year."""
    flow = _cash_flow(inputs)
    sums = {f"{key}_usd": usd for key, usd in (flow.usd | flow.taxed_usd | flow.debt_usd).items()}
    columns = {"year": flow.year, "price_level": flow.price_level, "generation_mwh": flow.generation_mwh, **sums}
    return [list(columns), *(np.column_stack(list(columns.values())) + 0.0).tolist()]


@view
def finance_in_use(inputs: Cells) -> Rows:
    """Key and value: the inputs as they were read, what follows from them, and each year's share of the spending."""
    flow = _cash_flow(inputs)
    with np.errstate(divide="ignore", invalid="ignore"):
        found = {**flow.project, **flow.indicators()}
    del found["spending_shares"]
    longest = int(group("finance")["construction_years"].high)
    shares = np.pad(flow.spending_shares, (0, longest))
    found |= {f"spending_{year}": shares[year] for year in range(longest)}
    numeric = {key for key, value in found.items() if np.asarray(value).dtype.kind == "f"}
    return cell_rows([(k, None if k in numeric and not np.isfinite(v) else v) for k, v in found.items()])
