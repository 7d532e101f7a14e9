import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pshxl import InputError
from pshxl.udfs import PSH_CHECK, PSH_ICC, PSH_SITE, PSH_SPECS
from tests.support.sites import LARGE


def by_key(site):
    return {key: (value, origin, basis) for key, value, _, origin, basis in site}


@settings(max_examples=80)
@given(
    st.floats(0, 3.32).map(lambda exponent: 10**exponent),
    st.floats(2, 100),
    st.floats(350, 2250),
    st.sampled_from([{}, {"corrections": "yes"}, {"station_type": "surface", "head_ratio": 0.9}]),
)
def test_an_nrel_site_has_the_power_and_hours_asked_for(power_mw, hours, head_ft, known):
    specs = {row[0]: row[1] for row in PSH_SPECS(PSH_SITE(power_mw, hours, head_ft, known))}
    assert specs["max_power_mw"] == pytest.approx(power_mw, rel=1e-6)
    assert specs["energy_mwh"] / specs["mean_power_mw"] == pytest.approx(hours)


def test_every_power_is_met_across_the_step_to_two_tunnels():
    plants = {mw: PSH_SITE(mw, 10, 500) for mw in range(560, 720, 8)}
    assert {PSH_SPECS(site, "tunnels") for site in plants.values()} == {1, 2}
    assert [PSH_SPECS(site, "max_power_mw") for site in plants.values()] == pytest.approx(list(plants))


@pytest.mark.parametrize("model", ["modular", "pnnl"])
def test_the_other_models_are_sized_too(model):
    site = PSH_SITE(83, 8, 540, {"model": model})
    assert (PSH_SPECS(site, "power_mw"), PSH_SPECS(site, "energy_mwh")) == pytest.approx((83, 664))


def test_pnnl_needs_no_head():
    assert PSH_ICC(PSH_SITE(100, 10, None, {"model": "pnnl"})) / 1e5 == pytest.approx(2620, rel=0.005)


def test_eagle_mountains_published_power_gives_back_its_published_reservoir():
    known = {key: value for key, value in LARGE.items() if key != "upper_area_acres"}
    site = PSH_SITE(1283, 18.5, 1560, known)
    assert by_key(site)["upper_area_acres"][:2] == (pytest.approx(191, rel=0.001), "sized")
    assert PSH_ICC(site) == pytest.approx(PSH_ICC(LARGE), rel=0.001)


def test_what_is_given_is_kept_and_the_rest_is_marked():
    known = {"Upper reservoir area": 300, "lower_dam_height_ft": 0, "conveyance_length_ft": 9000}
    site = by_key(PSH_SITE(500, 8, "400 m", known))
    assert site["upper_area_acres"][:2] == (300, "given")
    assert site["lower_dam_height_ft"][:2] == (0, "given")
    assert site["lower_dam_crest_ft"][0] == 0
    assert site["nominal_head_ft"][0] == pytest.approx(1312.336)
    assert [site[key][1] for key in ("upper_depth_ft", "land_acres", "epc")] == ["sized", "assumed", "default"]
    assert all(basis for _, origin, basis in site.values() if origin != "given")


def test_a_reservoir_larger_than_needed_is_partly_used():
    site = PSH_SITE(500, 8, 1560, {"upper_area_acres": 191, "upper_depth_ft": 101})
    assert by_key(site)["active_storage_fraction"][1] == "sized"
    assert PSH_SPECS(site, "max_power_mw") == pytest.approx(500)


def test_an_assumed_site_leaves_nothing_uncosted():
    assert [text for level, text in PSH_CHECK("PSH_SITE", 1000, 10, 1500) if level != "note"] == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0, 10, 1000), "power_mw .* above 0"),
        ((500, None, 1000), "hours is blank"),
        ((500, 10, "tall"), "head_ft .* not a number"),
        ((500, 10, 1000, {"nominal_head_ft": 900}), "inputs has nominal_head_ft = 900"),
        ((500, 18.5, 1560, LARGE), "fix it at 1,28.* Leave upper_area_acres blank"),
        ((500, 10, 1000, {"upper_area_acres": 5, "upper_depth_ft": 20}), "times the reservoir given"),
        ((500, 10, 1000, {"conveyance_length_ft": 500}), "too short"),
        ((50_000, 8000, 10), "no plant of 50,000 MW"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, words):
    with pytest.raises(InputError, match=words):
        PSH_SITE(*arguments)
