"""PSH_OPTIMIZE: every size on a grid is costed, dispatched and valued."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pshxl.catalog.inputs import group
from pshxl.errors import InputError
from pshxl.models.findings import Array, Finding, Values, messages, refuse, refused
from pshxl.models.outputs import Output
from pshxl.parse.blocks import read_block
from pshxl.parse.tables import Cells, Rows, is_empty, to_scalar
from pshxl.parse.values import fold
from pshxl.udfs.cost_case import CostCase
from pshxl.udfs.registry import Messages, worksheet_function
from pshxl.udfs.results import OUTPUT_HELP, Missing, cached_by_content, cell_rows, holding, labelled
from pshxl.udfs.studies.site import sizer
from pshxl.udfs.studies.valuation import FINANCIAL, STUDY_HELPS, Valuation

MAX_DISPATCHES = 100
FIGURES = (
    Output("power_mw", "Power", "MW"),
    Output("duration_h", "Duration: stored energy over power", "h"),
    Output("units", "Number of units"),
    Output("total_usd", "Capital cost", "USD"),
    Output("net_revenue_usd", "Net revenue in a year", "USD"),
    Output("npv_usd", "Net present value", "USD"),
    Output("lcos_usd_per_mwh", "LCOS", "USD/MWh"),
)
OUTPUTS = (*FIGURES, Output("on_limit", "Limits that it lies on"))
PRICE_TAKER = "The plant is taken not to move prices. That overstates a large plant's revenue, and so favours size."


def _axes(limits: Values, valuation: Valuation) -> dict[str, Array]:
    power_mw, units = float(valuation.base.design.power_mw), int(valuation.base.design.units)
    ends = {
        "power_mw": (limits["min_power_mw"] or 0.5 * power_mw, limits["max_power_mw"] or 1.25 * power_mw),
        "duration_h": (limits["min_duration_h"], limits["max_duration_h"]),
        "units": (limits["fewest_units"] or max(1, units - 1), limits["most_units"] or units + 1),
    }
    for key, (least, most) in ends.items():
        if least > most:
            raise InputError(f"limits: the least {key}, {least:,g}, is above the most, {most:,g}")
    steps = (limits["power_steps"], limits["duration_steps"], ends["units"][1] - ends["units"][0] + 1)
    if steps[1] * steps[2] > MAX_DISPATCHES:
        raise InputError(
            f"limits: {steps[1]} durations × {steps[2]} numbers of units are over {MAX_DISPATCHES} dispatches"
        )
    return {key: np.unique(np.linspace(*own, count)) for (key, own), count in zip(ends.items(), steps, strict=True)}


@dataclass(frozen=True)
class _Study:
    objective: str
    valuation: Valuation
    axes: dict[str, Array]
    figures: dict[str, Array]  # NaN for a size that is ruled out
    findings: list[Finding]

    @property
    def merit(self) -> Array:
        merit = self.figures[self.objective] * (1 if self.objective == "npv_usd" else -1)
        return np.where(np.isnan(merit), -np.inf, merit)

    @property
    def best(self) -> int:
        return int(np.argmax(self.merit))

    def on_limit(self) -> str:
        names = {"power_mw": "power", "duration_h": "duration", "units": "units"}
        return ", ".join(
            f"{word} {names[key]}"
            for key, axis in self.axes.items()
            for word, end in (("least", axis[0]), ("most", axis[-1]))
            if len(axis) > 1 and self.figures[key][self.best] == end
        )

    def _cell(self, key: str, site: int) -> Any:
        return Missing("none") if np.isnan(value := self.figures[key][site]) else value

    def results(self) -> dict[str, Any]:
        return {each.key: self._cell(each.key, self.best) for each in FIGURES} | {"on_limit": self.on_limit() or "none"}

    def grid(self) -> Rows:
        rows = (
            [
                *(self._cell(each.key, site) for each in FIGURES),
                " ".join(t for level, t in messages(self.findings, site) if level == "error"),
            ]
            for site in range(len(self.merit))
        )
        return cell_rows([[*(each.key for each in FIGURES), "ruled_out"], *rows])

    def map(self) -> Rows:
        """Power down and duration across, each with its best number of units."""
        merit = self.merit.reshape([len(axis) for axis in self.axes.values()])
        sites = np.arange(merit.size).reshape(merit.shape)[..., 0] + merit.argmax(axis=2)
        rows = (
            [mw, *(self._cell(self.objective, site) for site in own)]
            for mw, own in zip(self.axes["power_mw"], sites, strict=True)
        )
        return cell_rows([["MW \\ hours", *self.axes["duration_h"]], *rows])

    def messages(self) -> Messages:
        case, dispatch, out = self.valuation.case, self.valuation.dispatch, int(np.isinf(self.merit).sum())
        checks = [
            (
                self.on_limit(),
                "warning",
                f"The best size lies on a limit ({self.on_limit()}): a better one may lie beyond it.",
            ),
            (self.figures["npv_usd"][self.best] < 0, "note", "The best size has a negative NPV."),
            (out, "note", f"{out} of {len(self.merit)} sizes are ruled out."),
            (
                any("quantity" in own for own in case.overrides.values()),
                "warning",
                "An overridden quantity is the same at every size.",
            ),
            (
                dispatch and dispatch.values["start_cost_usd"],
                "note",
                "The cost of a start is scaled with the plant's power.",
            ),
            (True, "note", PRICE_TAKER),
        ]
        return holding(checks)


@cached_by_content(2)
def _study(
    inputs: Cells, prices: Cells, limits: Cells, overrides: Cells, curves: Cells, finance: Cells, plant: Cells
) -> _Study:
    chosen, case = read_block(limits, group("optimize"), "limits"), CostCase.read(inputs, overrides, curves)
    if is_empty(prices):
        raise InputError("prices is empty: each size is dispatched against them")
    valuation = Valuation(case, finance, plant, prices)
    axes = _axes(chosen, valuation)
    power_mw, duration_h, units = (each.ravel() for each in np.meshgrid(*axes.values(), indexing="ij"))
    with np.errstate(all="ignore"):
        # A model's generation time may be at less than full power, so a first sizing finds the ratio.
        design = case.vary(sizer(case.model).resize(case.values, power_mw, duration_h, units)).design
        hours = duration_h * duration_h * design.power_mw / design.energy_mwh
    results, findings = valuation.evaluate(
        FINANCIAL[::-1], inputs=sizer(case.model).resize(case.values, power_mw, hours, units), units=units
    )
    findings += [
        refuse(
            (design.units != units) & (case.model != "pnnl"),
            "The cost model needs {:g} units at this power.",
            design.units,
        ),
        refuse(results["total_usd"] > (chosen["max_capital_usd"] or np.inf), "It costs more than max_capital_usd."),
    ]
    figures = {key: np.where(refused(findings) | np.isinf(value), np.nan, value) for key, value in results.items()}
    if np.isnan(figures[chosen["objective"]]).all():
        first = next((text for level, text in messages(findings) if level == "error"), "It never generates.")
        raise InputError(f"no size within the limits can be built. The smallest: {first}")
    sizes = {"power_mw": power_mw, "duration_h": duration_h, "units": units}
    return _Study(chosen["objective"], valuation, axes, figures | sizes, findings)


@worksheet_function(
    {
        **STUDY_HELPS,
        "prices": "The table that PSH_DISPATCH takes.",
        "limits": "Labels and values: the objective, and the least and most power, duration and units.",
        "output": f"{OUTPUT_HELP} Also grid, a row for each size, or map, power against duration.",
    },
    lambda *arguments: _study(*arguments[:-1]).messages(),
)
def PSH_OPTIMIZE(
    inputs: Cells,
    prices: Cells,
    limits: Cells = None,
    overrides: Cells = None,
    curves: Cells = None,
    finance: Cells = None,
    plant: Cells = None,
    output: Cells = None,
) -> Any:
    """The power, duration and number of units with the best NPV or LCOS on this site, by real dispatch."""
    study, wanted = _study(inputs, prices, limits, overrides, curves, finance, plant), fold(to_scalar(output, "output"))
    if wanted in ("grid", "map"):
        return study.grid() if wanted == "grid" else study.map()
    return labelled(OUTPUTS, study.results(), output)
