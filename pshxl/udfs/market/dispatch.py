"""PSH_DISPATCH and PSH_SCHEDULE."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pshxl.catalog.inputs import group
from pshxl.errors import Problems
from pshxl.models.dispatch.plant import Offers, Problem, Start
from pshxl.models.dispatch.solve import Solution, solve
from pshxl.models.dispatch.terms import SPREAD_HOURS, contract_generation_mwh, daily_spreads
from pshxl.models.findings import Array, Values
from pshxl.models.outputs import Output
from pshxl.parse.series import read_prices
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.parse.values import fold
from pshxl.udfs.market.calendar import MONTH_NAMES, Calendar
from pshxl.udfs.market.plant import build_market, build_plant, read_plant, unused, window_steps
from pshxl.udfs.registry import Messages, view, worksheet_function
from pshxl.udfs.results import OUTPUT_HELP, Missing, cached_by_content, cell_rows, holding, labelled

PRODUCTS = ("energy", "regulation", "spinning", "non_spinning", "payments", "running_costs")
PERIOD_OUTPUTS = (
    Output("net_revenue_usd", "Net revenue over the period", "USD"),
    Output("sales_usd", "Energy sold", "USD"),
    Output("pumping_cost_usd", "Cost of pumping", "USD"),
    Output("energy_revenue_usd", "Energy, net of pumping", "USD"),
    Output("regulation_revenue_usd", "Regulation", "USD"),
    Output("spinning_revenue_usd", "Spinning reserve", "USD"),
    Output("non_spinning_revenue_usd", "Non-spinning reserve", "USD"),
    Output("capacity_revenue_usd", "Capacity payments", "USD"),
    Output("other_revenue_usd", "Voltage support and black start", "USD"),
    Output("running_costs_usd", "Starts and variable O&M", "USD"),
    Output("upper_bound_usd", "Proven upper bound on net revenue", "USD"),
    Output("gap", "Gap to that bound", "fraction"),
    Output("generated_mwh", "Energy generated", "MWh"),
    Output("pumped_mwh", "Energy used to pump", "MWh"),
    Output("generating_starts", "Unit starts to generate"),
    Output("pumping_starts", "Unit starts to pump"),
    Output("capacity_factor", "Capacity factor", "fraction"),
    Output("hours", "Length of the period", "h"),
)
YEAR_OUTPUTS = (
    Output("annual_net_revenue_usd", "Net revenue in a year", "USD"),
    Output("annual_pumping_cost_usd", "Cost of pumping in a year", "USD"),
    Output("annual_generated_mwh", "Energy generated in a year", "MWh"),
    Output("sale_price_usd_per_mwh", "Mean price when generating", "USD/MWh"),
    Output("pumping_price_usd_per_mwh", "Mean price when pumping", "USD/MWh"),
    Output("contract_generated_mwh", "Or under a contract: energy in a year", "MWh"),
    Output("contract_revenue_usd", "Or under a contract: revenue in a year", "USD"),
    Output("price_year", "Dollar year of the prices"),
)
OUTPUTS = (*PERIOD_OUTPUTS, *YEAR_OUTPUTS)
HELPS = {
    "plant": "The plant: a block of labels and values, with power_mw and storage_mwh at least.",
    "prices": "A table headed energy, and any of time and the reserves. With no time column, steps are hours.",
}
FORESIGHT = "Revenue assumes perfect foresight and prices that the plant does not move, so it is an upper bound."
_WIDE_GAP = 0.02
_solve = cached_by_content(32)(solve)


@cached_by_content(4)
def price_calendar(prices: Cells) -> Calendar:
    return Calendar(read_prices(prices))


@dataclass(frozen=True)
class Dispatch:
    values: Values
    calendar: Calendar
    problem: Problem
    solution: Solution

    @classmethod
    def run(cls, values: Values, calendar: Calendar) -> "Dispatch":
        level_mwh, step_h = values["initial_storage_mwh"], calendar.series.step_h
        problem = Problem(build_plant(values), build_market(values, calendar), step_h, Start(level_mwh), level_mwh)
        return cls(values, calendar, problem, _solve(problem, window_steps(values, step_h), values["time_limit_s"]))

    @cached_property
    def offers(self) -> Offers:
        return self.problem.offers(self.solution.schedule)

    @cached_property
    def usd(self) -> dict[str, Array]:
        """By step, with each of PRODUCTS among the keys."""
        values, steps = self.values, np.ones(len(self.problem.market))
        usd = {k: values["availability"] * v for k, v in self.problem.earnings_usd(self.solution.schedule).items()}
        usd["capacity"] = steps * values["capacity_usd_per_mw_day"] * values["power_mw"] * self.problem.step_h / 24
        yearly_usd = values["voltage_support_usd_per_year"] + values["black_start_usd_per_year"]
        usd["other"] = steps * yearly_usd * self.calendar.years / len(steps)
        parts = {"energy": ("sales", "pumping"), "payments": ("capacity", "other")}
        return usd | {
            k: usd[a] + usd[b] for k, (a, b) in (parts | {"running_costs": ("starts", "variable_om")}).items()
        }

    @cached_property
    def results(self) -> dict[str, Any]:
        plant, running, years = self.problem.plant, self.solution.schedule.running, self.calendar.years
        usd, share = {key: float(each.sum()) for key, each in self.usd.items()}, self.values["availability"]
        generated, pumped = (share * self.problem.step_h * each.sum() for each in self.offers[:2])
        net_usd, starts = sum(usd[key] for key in PRODUCTS), self.problem.starts(running)
        market_usd, bound_usd = net_usd - usd["payments"], share * self.solution.bound_usd
        if market_usd > bound_usd + 1e-6 * (abs(bound_usd) + usd["sales"] + 1):
            raise ArithmeticError(f"a schedule earns {market_usd}, above its bound of {bound_usd}")
        short_usd = bound_usd - market_usd if bound_usd - market_usd > 1e-9 * abs(bound_usd) + 1e-9 else 0.0
        contract_mwh = share * contract_generation_mwh(
            plant.power_mw, plant.storage_mwh, plant.pump_mw, plant.efficiency
        )
        return {
            "net_revenue_usd": net_usd,
            "sales_usd": usd["sales"],
            "pumping_cost_usd": 0.0 - usd["pumping"],
            **{f"{key}_revenue_usd": usd[key] for key in (*PRODUCTS[:4], "capacity", "other")},
            "running_costs_usd": 0.0 - usd["running_costs"],
            "upper_bound_usd": net_usd + short_usd,
            "gap": short_usd and short_usd / max(abs(bound_usd), short_usd),
            "generated_mwh": generated,
            "pumped_mwh": pumped,
            "generating_starts": starts[running > 0].sum(),
            "pumping_starts": starts[running < 0].sum(),
            "capacity_factor": generated / (plant.power_mw * self.calendar.hours),
            "hours": self.calendar.hours,
            "annual_net_revenue_usd": net_usd / years,
            "annual_pumping_cost_usd": 0.0 - usd["pumping"] / years,
            "annual_generated_mwh": generated / years,
            "sale_price_usd_per_mwh": usd["sales"] / generated if generated else Missing("never generates"),
            "pumping_price_usd_per_mwh": -usd["pumping"] / pumped if pumped else Missing("never pumps"),
            "contract_generated_mwh": contract_mwh,
            "contract_revenue_usd": contract_mwh * self.values["contract_spread_usd_per_mwh"],
            "price_year": self.calendar.year or Missing("undated"),
        }

    def by_month(self, months: dict[str, Any]) -> Rows:
        """`months` picks each row's steps."""
        rows = []
        for name, steps in months.items():
            sums = [self.usd[key][steps].sum() for key in PRODUCTS]
            rows.append([name, *sums, sum(sums), len(self.usd["energy"][steps]) * self.problem.step_h])
        return cell_rows([["month", *(f"{key}_usd" for key in (*PRODUCTS, "net_revenue")), "hours"], *rows])

    def spreads(self) -> Rows:
        quarter, rows = (self.calendar.month - 1) // 3, []
        for number in np.unique(quarter):
            steps, name = quarter == number, f"{MONTH_NAMES[3 * number]}-{MONTH_NAMES[3 * number + 2]}"
            rows.append([name, *daily_spreads(self.problem.market.energy[steps], self.calendar.hour[steps])])
        return cell_rows([["season", *(f"spread_{n + 1}" for n in range(SPREAD_HOURS))], *rows])

    def messages(self) -> Messages:
        values, gap, currency = self.values, self.results["gap"], self.calendar.series.currency
        short = f"The schedule is proven to be within {gap:.2%} of the best"
        rolling = "; that includes what its windows cannot foresee" * (values["horizon"] != "whole")
        sizes = "A step at a unit's least load may not fit the storage, or no spread pays for the losses."
        checks = [
            (
                self.solution.timed_out,
                "warning",
                f"The search stopped at time_limit_s, {values['time_limit_s']:g} s. {short}.",
            ),
            (gap > _WIDE_GAP and not self.solution.timed_out, "note", f"{short}{rolling}."),
            (not self.results["generated_mwh"], "warning", f"The plant never generates. {sizes}"),
            (
                currency == "USD" and values["exchange_rate"] not in (None, 1),
                "warning",
                "The prices name no other currency than USD, and are multiplied by exchange_rate all the same.",
            ),
            (True, "note", FORESIGHT),
        ]
        return holding(checks) + self.calendar.messages("prices") + unused(values, group("peak_shaving"), "Dispatch")


@cached_by_content(8)
def dispatch(plant: Cells, prices: Cells) -> Dispatch:
    problems = Problems()
    with problems.gather():
        values = read_plant(plant)
    with problems.gather():
        calendar = price_calendar(prices)
    problems.raise_any()
    return Dispatch.run(values, calendar)


def _messages(plant: Cells, prices: Cells, output: Cells = None) -> Messages:
    return dispatch(plant, prices).messages()


@worksheet_function(
    {**HELPS, "output": f"{OUTPUT_HELP} Also months, the revenue by month, or spreads, the mean day's six widest."},
    _messages,
    group="dispatch",
)
def PSH_DISPATCH(plant: Cells, prices: Cells, output: Cells = None) -> Any:
    """What the plant earns at best against these prices, over their period: revenue by product, energy and starts."""
    found, wanted = dispatch(plant, prices), fold(to_scalar(output, "output"))
    if wanted in ("months", "spreads"):
        return found.by_month(found.calendar.billing_months()) if wanted == "months" else found.spreads()
    return labelled(OUTPUTS, found.results, output)


@worksheet_function(HELPS, _messages)
def PSH_SCHEDULE(plant: Cells, prices: Cells) -> Rows:
    """The schedule behind PSH_DISPATCH under a header, a row for each step. The level is that at the step's end."""
    found = dispatch(plant, prices)
    schedule = found.solution.schedule
    columns = {"price": found.problem.market.energy, **{f"{k}_mw": v for k, v in found.offers._asdict().items()}}
    columns |= {"units_generating": np.maximum(schedule.running, 0), "units_pumping": np.maximum(-schedule.running, 0)}
    columns["level_mwh"] = found.problem.levels_mwh(schedule)
    return found.calendar.by_step(columns | {"revenue_usd": sum(found.problem.earnings_usd(schedule).values())})


@view
def dispatch_months(plant: Cells, prices: Cells) -> Rows:
    """Revenue in each month of the calendar, with the years added together."""
    found = dispatch(plant, prices)
    month = found.calendar.month
    return found.by_month({name: month == number for number, name in enumerate(MONTH_NAMES, 1)})


@view
def dispatch_week(plant: Cells, prices: Cells, week: Cells) -> Rows:
    found = dispatch(plant, prices)
    columns = {"Price, USD/MWh": found.problem.market.energy, "Power, MW": found.offers.generate - found.offers.pump}
    return found.calendar.week(week, columns | {"Storage, MWh": found.problem.levels_mwh(found.solution.schedule)})
