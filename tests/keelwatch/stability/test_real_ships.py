"""Three real ships against their approved figures, with all the limits that they have."""

import re
import shutil
from dataclasses import replace

import pytest
from pytest import approx

from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Stow, Weight, assess, load_booklet, read_condition
from keelwatch.stability.approved import rerun_approved

MID_HOLDS_M = 40.2, 68.2, 97.0, 125.8, 152.2


def with_limit_curve(source, folder, *more):
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    folder.chmod(0o700)
    for path in more:
        shutil.copyfile(path, folder / path.name)
    text = (folder / "ship.toml").read_text()
    text = text.replace("[tables]\n", '[tables]\nleast_gm = "least_gm.csv"\n')
    if more:
        grain = r'\g<0>\ngrain = { table = "grain_moments_hold_\1.csv", includes_factor = true }'
        text = re.sub(r'table = "holds/(\d).csv"', grain, text)
    (folder / "ship.toml").write_text(text)
    return load_booklet(load_ship(folder))


@pytest.fixture(scope="module")
def sofia(reference, tmp_path_factory):
    limits = (reference / "sofia-limits").glob("*.csv")
    return with_limit_curve(reference / "sofia", tmp_path_factory.mktemp("a") / "ship", *limits)


@pytest.fixture(scope="module")
def handysize(reference, tmp_path_factory):
    return with_limit_curve(reference / "handysize", tmp_path_factory.mktemp("a") / "ship")


@pytest.fixture(scope="module")
def titania(reference):
    return load_booklet(load_ship(reference / "titania"))


def with_grain(sofia):
    return replace(read_condition(sofia, "grain-arrival"), stows=dict.fromkeys("12", Stow(True)))


def differences(booklet):
    return [(run.path.stem, each) for run in rerun_approved(booklet) for each in run.differences]


def test_sofia_with_grain_has_its_booklets_heel_area_and_least_gm(sofia):
    condition = assess(sofia, with_grain(sofia))
    assert condition.grain_moment_tm == approx(565.3, abs=0.1)
    assert condition.criterion("grain-heel").value == approx(4.09, abs=0.1)
    assert condition.criterion("grain-area").value == approx(0.182, rel=0.02)
    assert condition.criterion("least-gm").limit == approx(0.197, abs=0.005)
    assert condition.verdict == "within limits"


def test_sofia_with_both_holds_slack_fails_the_grain_code(sofia):
    slack = replace(with_grain(sofia), holds={"1": Bulk(3200, 1.6), "2": Bulk(3800, 1.6)})
    assert assess(sofia, slack).criterion("grain-heel").status == "fail"


def test_sofia_passes_at_its_summer_draft_as_that_is_shown(sofia):
    loading = read_condition(sofia, "heavy-cargo-arrival")
    light = assess(sofia, loading)
    more_t = (7.9985 - light.draft_mid_m) * 100 * light.tpc_t_cm
    more = Weight(name="More", mass_t=more_t, lcg_m=light.lcf_m, vcg_m=5)
    load_line = assess(sofia, replace(loading, weights=(*loading.weights, more))).criterion(
        "load-line"
    )
    assert load_line.value > load_line.limit
    assert (load_line.status, load_line.text) == ("pass", "Draft amidships: 8.00 m, at most 8.00 m")


def test_the_approved_seagoing_conditions_pass(sofia, handysize, titania):
    for booklet, names in (
        (sofia, "ballast-arrival heavy-cargo-arrival"),
        (titania, "ballast-arrival slack-cargo-departure"),
        (handysize, "light-ballast-departure heavy-ballast-departure"),
        (handysize, "light-cargo-departure ore-homogeneous-departure"),
    ):
        for name in names.split():
            condition = assess(booklet, read_condition(booklet, name))
            assert (condition.verdict, condition.failures) == ("within limits", ()), name


def test_titania_at_its_tropical_draft_keeps_the_load_line_of_that_zone(titania):
    loading = read_condition(titania, "full-load-departure")
    assert assess(titania, loading).criterion("load-line").status == "fail"
    # The booklet's inertia overstates the free surface of full tanks, so GZ peaks early.
    [failure] = assess(titania, replace(loading, zone="tropical")).failures
    assert (failure.code, failure.value) == ("gz-peak", approx(25.4, abs=1.5))


def test_titania_agrees_but_for_a_gz_that_is_low_with_cargo(titania):
    found = differences(titania)
    assert len(found) == 27
    for name, each in found:
        if each.quantity.startswith(("draft", "gm")):
            assert abs(round(each.difference, 3)) <= 0.002, name
        elif each.quantity == "gz_m":
            assert -0.045 < each.difference <= 0, name
        elif each.quantity.startswith("area"):
            assert -0.085 < each.difference / each.approved <= 0.001, name
        else:
            assert each.within, name


def test_the_handysize_agrees_with_its_loading_manual(handysize):
    checked = 0
    for name, each in differences(handysize):
        at_mid_hold = each.at in MID_HOLDS_M
        within = {
            "gm_m": 0.01,
            "draft_aft_m": 0.04 if name.startswith(("light-ballast", "light-ship")) else 0.015,
            "draft_fore_m": 0.04 if name.startswith(("light-ballast", "light-ship")) else 0.015,
            "gz_m": None if name == "light-ship" else 0.05,  # the manual's own is not sound
            "shear_kn": 500 if at_mid_hold else 400,
            "bending_knm": 20_000 if at_mid_hold else 15_000,
        }.get(each.quantity)
        if within:
            assert abs(each.difference) <= within, (name, each)
            checked += 1
    assert checked == 197


def test_a_booklet_with_only_sea_limits_is_judged_by_them_in_harbour(handysize):
    at_sea = read_condition(handysize, "light-ballast-departure")
    found = [
        assess(handysize, each).criterion("bending")
        for each in (at_sea, replace(at_sea, mode="harbour"))
    ]
    assert found[0] == found[1]
