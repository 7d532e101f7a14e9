"""Our figures beside the reports', as the tables of docs/validation.md."""

from pshxl.resources import shipped_table
from pshxl.udfs import PSH_COSTS, PSH_ECONOMICS, PSH_ICC, PSH_LCOS, PSH_SPECS, PSH_TABLE, PSH_TORNADO
from tests.cost.test_nrel_report import TABLE_4
from tests.finance.test_finance import COAL_MINES, ORNL_PLANT, TABLE_9
from tests.models.test_modular import case_2
from tests.support.sites import LARGE, SMALL, records

POINTS = {"Point 1": (6, 120), "Point 5": (83, 540)}


def row(*cells):
    print("|", " | ".join(cells), "|")


def nrel():
    print("\nNREL's Table 4: published and ours, for the large and the small plant")
    lines = [records(PSH_COSTS(site)).values() for site in (LARGE, SMALL)]
    for category, published in TABLE_4.items():
        ours = [sum(line["total_usd"] for line in own if line["category"] == category) for own in lines]
        row(category, *(f"{usd:,.0f}" for pair in zip(published, ours, strict=True) for usd in pair))
    print(f"Totals: {PSH_ICC(LARGE):,.0f} and {PSH_ICC(SMALL):,.0f}")
    print("\nNREL's tornado: the swing in USD/kWh")
    for site in (LARGE, SMALL):
        bars = records(PSH_TORNADO(site, "nrel_2024", "usd_per_kwh"))
        print(", ".join(f"{name} {bar['swing']:.0f}" for name, bar in bars.items()))


def populations():
    print("\nORNL 2016's Tables 8 and 9: the least, mean and greatest USD/kW, published and ours")
    gaps = []
    for theirs, ours in zip(shipped_table("ornl_populations"), PSH_TABLE("population_classes", 24, 3, 1), strict=True):
        published = [float(theirs[f"{key}_usd_per_kw"]) for key in ("low", "mean", "high")]
        gaps.append(ours[1] / published[1] - 1)
        figures = (" / ".join(f"{usd:,.0f}" for usd in own) for own in (published, ours))
        row(theirs["hours"], theirs["test_case"], theirs["up_to_mw"], *figures, f"{gaps[-1]:+.0%}")
    print(f"The means differ by {sum(gaps) / len(gaps):+.0%} on average")


def sensitivities():
    print("\nORNL 2016's Table 12: the widest rise and fall")
    for name, point in POINTS.items():
        site = case_2(*point)
        print(f"{name}: {PSH_ICC(site) / PSH_SPECS(site, 'power_mw') / 1000:,.0f} USD/kW")
        for preset, result in (("ornl_2016_cost", "total_usd"), ("ornl_2016_lcos", "lcos_usd_per_mwh")):
            bars = records(PSH_TORNADO(site, preset, result)).items()
            ends = [(bar[f"{end}_change"] / bar["base_result"], key) for key, bar in bars for end in ("low", "high")]
            row(result, *(f"{change:+.1%} ({key})" for change, key in (max(ends), min(ends))))


def finance():
    print("\nORNL 2015's Table 9: revenue, and the BCR of the low and high case, published and ours")
    for thousand_usd, *published in TABLE_9:
        revenue = {"annual_net_revenue_usd": 1000 * thousand_usd}
        ours = [PSH_ECONOMICS(mine | revenue, "bcr") for mine in COAL_MINES]
        row(f"{1000 * thousand_usd:,}", *(f"{bcr:.2f}" for pair in zip(published, ours, strict=True) for bcr in pair))
    base, dearer = (PSH_LCOS(ORNL_PLANT | {"pumping_tariff_usd_per_mwh": usd}, "lcos_usd_per_mwh") for usd in (50, 70))
    print(f"LCOS {base:.1f} USD/MWh, and {dearer / base - 1:+.1%} with the dearer tariff")


if __name__ == "__main__":
    nrel()
    populations()
    sensitivities()
    finance()
