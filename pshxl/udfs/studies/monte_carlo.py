"""PSH_MONTECARLO."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pshxl.catalog.inputs import group
from pshxl.errors import InputError, located
from pshxl.models.findings import Array, Values, messages, raise_errors
from pshxl.models.outputs import Output
from pshxl.models.risk import statistics
from pshxl.models.risk.sampling import latin_hypercube
from pshxl.parse.blocks import read_block
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.parse.values import fold
from pshxl.udfs.cost_case import CostCase
from pshxl.udfs.registry import Messages, worksheet_function
from pshxl.udfs.results import OUTPUT_HELP, Missing, cached_by_content, cell_rows, holding, labelled
from pshxl.udfs.studies.uncertainty import Uncertain, read_correlations, read_uncertain
from pshxl.udfs.studies.valuation import STUDY_HELPS, Valuation

BINS, MAX_DRAWN_VALUES = 30, 20_000_000
_CHUNK = 20_000  # bounds the memory of the cash flows
_ESTIMATED = {
    **{"p10": ("P10: one draw in ten is lower", ""), "p50": ("P50", ""), "p90": ("P90: one draw in ten is higher", "")},
    "mean": ("Mean", ""),
    "chance_over_budget": ("Chance of a total over the budget", "fraction"),
    "chance_negative_npv": ("Chance of a negative NPV", "fraction"),
    "contingency_usd": ("Contingency for the confidence chosen", "USD"),
}
OUTPUTS = (
    Output("base", "With no input varied"),
    *(Output(key, *words) for key, words in _ESTIMATED.items()),
    Output("contingency_share", "The same, over the estimate without one", "fraction"),
    Output("flat_contingency_usd", "The estimate's flat contingency", "USD"),
    Output("budget_usd", "Budget", "USD"),
    Output("draws", "Draws"),
    Output("impossible_draws", "Of them impossible, and left out"),
)
ERRORS = tuple(Output(f"{key}_error", f"Sampling error: {label}", unit) for key, (label, unit) in _ESTIMATED.items())


@dataclass(frozen=True)
class _Study:
    settings: Values
    valuation: Valuation
    uncertain: list[Uncertain]
    drawn: list[Array]
    base: float
    outcomes: dict[str, Array]  # NaN for an impossible draw
    first_error: str

    @cached_property
    def possible(self) -> Array:
        return np.isfinite(self.outcomes[self.settings["result"]])

    @property
    def sample(self) -> Array:
        return self.outcomes[self.settings["result"]][self.possible]

    @cached_property
    def results(self) -> dict[str, Any]:
        settings, estimate, total = self.settings, self.valuation.base, self.outcomes["total_usd"][self.possible]
        flat_usd = float(estimate.sum_usd(category="Contingency"))
        bare_usd, budget_usd = float(estimate.total_usd) - flat_usd, settings["budget_usd"] or float(estimate.total_usd)
        needed = statistics.percentile(total, settings["confidence"])
        found: dict[str, Any] = {f"p{share}": statistics.percentile(self.sample, share / 100) for share in (10, 50, 90)}
        found |= {"mean": statistics.mean(self.sample), "chance_over_budget": statistics.chance(total > budget_usd)}
        found["contingency_usd"] = needed.value - bare_usd, needed.error
        npv = self.outcomes.get("npv_usd")
        found["chance_negative_npv"] = (
            [Missing("no revenue given")] * 2 if npv is None else statistics.chance(npv[self.possible] < 0)
        )
        return {
            **{key: value for key, (value, _) in found.items()},
            **{f"{key}_error": error for key, (_, error) in found.items()},
            **{"base": self.base, "contingency_share": needed.value / bare_usd - 1, "flat_contingency_usd": flat_usd},
            **{"budget_usd": budget_usd, "draws": settings["draws"], "impossible_draws": np.sum(~self.possible)},
        }

    def histogram(self) -> Rows:
        edges, shares = statistics.histogram(self.sample, BINS)
        rows = zip(edges[:-1], edges[1:], (edges[:-1] + edges[1:]) / 2, shares, np.cumsum(shares), strict=True)
        return cell_rows([("from", "to", "middle", "share", "share_up_to"), *rows])

    def drivers(self) -> Rows:
        ranks = statistics.centred_ranks(self.sample)
        rows = [
            (each.variable.name, each.variable.label, float(statistics.centred_ranks(values[self.possible]) @ ranks))
            for each, values in zip(self.uncertain, self.drawn, strict=True)
        ]
        return cell_rows([("input", "label", "rank_correlation"), *sorted(rows, key=lambda row: -abs(row[2]))])

    def draws(self) -> Rows:
        outcome = ["impossible" if np.isnan(each) else each for each in self.outcomes[self.settings["result"]].tolist()]
        header = [*(each.variable.name for each in self.uncertain), self.settings["result"]]
        return cell_rows([header, *zip(*(values.tolist() for values in self.drawn), outcome, strict=True)])

    def messages(self) -> Messages:
        settings, lost = self.settings, int(np.sum(~self.possible))
        names = {place.key for each in self.uncertain for place in each.variable.places}
        kept, flat_usd = settings["keep_contingency"], self.results["flat_contingency_usd"]
        checks = [
            (
                lost,
                "warning",
                f"{lost:,} of {settings['draws']:,} draws are impossible, and left out. The first: {self.first_error}",
            ),
            (
                kept and flat_usd,
                "warning",
                "The draws keep the flat contingency, so the risk that it stands for counts twice.",
            ),
            (
                not kept and flat_usd,
                "note",
                f"The draws leave out the flat contingency, {flat_usd:,.0f} USD: the ranges must cover its risk.",
            ),
            (
                not kept and any("contingency" in str(name) for name in names),
                "warning",
                "A contingency has a distribution, which does nothing while keep_contingency is no.",
            ),
        ]
        return holding(checks)


@cached_by_content(2)
def _study(inputs: Cells, distributions: Cells, settings: Cells, correlations: Cells, *rest: Cells) -> _Study:
    chosen, valuation = (
        read_block(settings, group("monte_carlo"), "settings"),
        Valuation(CostCase.read(inputs, *rest[:2]), *rest[2:]),
    )
    uncertain, draws, key = read_uncertain(distributions, valuation.case), chosen["draws"], chosen["result"]
    if draws * len(uncertain) > MAX_DRAWN_VALUES:
        raise InputError(
            f"{draws:,} draws of {len(uncertain)} inputs are over the limit of {MAX_DRAWN_VALUES:,} values"
        )
    earns = valuation.has_finance and any(
        valuation.finance[k] is not None for k in ("annual_net_revenue_usd", "sale_price_usd_per_mwh")
    )
    wanted = [key, *["npv_usd"] * earns]
    base, findings = valuation.evaluate(wanted, contingency=chosen["keep_contingency"])
    raise_errors(findings)
    matrix = read_correlations(correlations, uncertain)
    with located("correlations"):
        shares = latin_hypercube(draws, len(uncertain), chosen["seed"], matrix)
    drawn = [each.draw(own) for each, own in zip(uncertain, shares, strict=True)]
    outcomes, first_error = {name: np.empty(draws) for name in ("total_usd", *wanted)}, ""
    for part in (slice(first, first + _CHUNK) for first in range(0, draws, _CHUNK)):
        changes = [(each.variable, values[part]) for each, values in zip(uncertain, drawn, strict=True)]
        results, findings = valuation.evaluate(wanted, changes, contingency=chosen["keep_contingency"])
        for name, values in outcomes.items():
            values[part] = results[name]
        if not first_error and (bad := np.flatnonzero(np.isnan(outcomes[key][part]))).size:
            first_error = messages(findings, int(bad[0]))[0][1]
    if np.isfinite(outcomes[key]).sum() < 10:
        raise InputError(f"nearly every draw is impossible. The first: {first_error}")
    return _Study(chosen, valuation, uncertain, drawn, base[key].item(), outcomes, first_error)


@worksheet_function(
    {
        **STUDY_HELPS,
        "distributions": "Headed input, distribution, and any of kind, low, likely, high, mean, sd, values, weights.",
        "settings": "Labels and values: result, draws, seed, budget_usd, confidence, keep_contingency.",
        "correlations": "A table headed first, second, correlation: the rank correlation of two of those inputs.",
        "output": f"{OUTPUT_HELP} Also histogram, drivers or sample.",
    },
    lambda *arguments: _study(*arguments[:-1]).messages(),
)
def PSH_MONTECARLO(
    inputs: Cells,
    distributions: Cells,
    settings: Cells = None,
    correlations: Cells = None,
    overrides: Cells = None,
    curves: Cells = None,
    finance: Cells = None,
    plant: Cells = None,
    prices: Cells = None,
    output: Cells = None,
) -> Any:
    """Percentiles, chances and the contingency needed, from a Latin hypercube sample of the uncertain inputs."""
    study = _study(inputs, distributions, settings, correlations, overrides, curves, finance, plant, prices)
    tables = {"histogram": study.histogram, "drivers": study.drivers, "sample": study.draws}
    if table := tables.get(fold(to_scalar(output, "output"))):
        return table()
    return labelled((*OUTPUTS, *ERRORS), study.results, output)
