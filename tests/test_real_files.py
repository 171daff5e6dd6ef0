"""Agency downloads, which are not in the repository. SMOLTSCOPE_REAL_FILES names their folder."""

import os
from functools import cache
from pathlib import Path

import pytest

import analysis
from data.readers import read_dataset
from data.tables import DataError

FOLDER = os.environ.get("SMOLTSCOPE_REAL_FILES")
pytestmark = pytest.mark.skipif(not FOLDER, reason="SMOLTSCOPE_REAL_FILES is not set")
RAPIDS = ("rmis/priest_rapids_releases.csv", "rmis/priest_rapids_recoveries.csv")
LYONS = (
    "rmis/lyons_ferry_recoveries.csv",
    "rmis/lyons_ferry_releases.csv",
    "flow/dart_LWG_merged.csv",
)


@cache
def read(*names):
    return read_dataset(Path(FOLDER) / name for name in names)


@pytest.mark.parametrize(
    ("files", "codes", "used", "survival"),
    [
        (RAPIDS, 23, 12_860, {"636328": 0.010602, "631382": 0.023858, "634391": 0.031939}),
        ((*RAPIDS, "rmis/priest_rapids_catch_sample.csv"), 23, 12_860, {"636328": 0.010602}),
        (LYONS, 29, 17_964, {"630860": 0.052686, "631213": 0.042786, "630476": 0.038009}),
    ],
)
def test_rmis_to_cohorts_and_a_model(files, codes, used, survival):
    groups = analysis.run("vpa", read(*files))["groups"].set_index("tag_code")
    assert (len(groups), groups.tags.sum()) == (codes, used)
    assert groups.survival[list(survival)].to_dict() == pytest.approx(survival, abs=5e-7)
    assert analysis.run("deviance", read(*files))["fit"].converged[0]


def test_rmis_and_dart_to_flows():
    flows = analysis.run("flow", read(*LYONS))["points"].set_index("tag_code").flow
    assert flows[["630860", "631213", "630476"]].tolist() == pytest.approx(
        [101.055, 95.692, 58.786], abs=5e-4
    )


@pytest.mark.parametrize(
    "name",
    [
        "cdec_TLG_fnf_2005_2020.csv",
        "dart_LWG_1997-1998.csv",
        "usgs_api_13351000_palouse_1yr.csv",
        "usgs_rdb_13344500_tucannon.txt",
    ],
)
def test_gauges(name):
    assert read(f"flow/{name}").tables["gauge"].date.nunique() > 300


@pytest.mark.parametrize(
    ("name", "released", "detected", "removed", "survival"),
    [
        ("lemhi_BY2019_cth.csv", 3832, [827, 25, 14], [16, 17, 9], 0.43),
        ("lemtrp2021_cth_original.csv", 3622, [715, 87, 65], [107, 56, 41], 0.41),
        ("lemtrp2021_cth_resaved.csv", 3622, [715, 87, 65], [107, 56, 41], 0.41),
    ],
)
@pytest.mark.parametrize("more", [(), ("pit/sites_config.txt",)])
def test_ptagis(name, released, detected, removed, survival, more):
    result = analysis.run("reach", read(f"pit/{name}", *more))
    assert result["last_reach"].released.tolist() == [released]
    assert (result["sites"].detected[:3].tolist(), result["sites"].removed[:3].tolist()) == (
        detected,
        removed,
    )
    assert result["reaches"].survival[0] == pytest.approx(survival, abs=0.005)


def test_atlas():
    survival = analysis.run("reach", read("pit/atlas_single_release.csv"))["reaches"].survival
    assert survival.tolist() == pytest.approx([0.969916, 0.962390, 0.894298], abs=5e-7)


@pytest.mark.parametrize("name", ["dipper.inp", "dipper.txt"])
def test_dipper_against_mark_and_r2ucare(name):
    result = analysis.run("reach", read(f"pit/{name}"), pool=True)
    reaches, models = result["reaches"], result["models"].set_index("parameters")
    assert reaches.survival.tolist() == pytest.approx(
        [0.7181821, 0.4346706, 0.4781705, 0.6261176, 0.5985334], abs=1e-6
    )
    assert reaches.se.tolist() == pytest.approx(
        [0.1555467, 0.0688290, 0.0597091, 0.0592655, 0.0560517], abs=1e-5
    )
    assert models.minus_2_log_l[[11, 2]].tolist() == pytest.approx([656.9502, 666.8377], abs=1e-4)
    # R2ucare rounds each of its five components to three decimals before adding.
    tests = result["tests"].groupby("test").chi_square.sum()
    assert tests[["TEST 3.SR", "TEST 3.Sm", "TEST 2.CT"]].tolist() == pytest.approx(
        [1.773, 2.873, 9.463], abs=5 * 5e-4
    )


def test_skagit_against_r():
    fits = analysis.run("production", read("flow/skagit_spawners_smolts_flow.csv"))["fits"]
    assert fits.estimate[:6].tolist() == pytest.approx(
        [8.66902, -1.03044e-4, 0.699371, 6.14106, -1.01011e-4, -2.29704e-5], rel=1e-5
    )
    assert fits.se[[1, 2, 5]].tolist() == pytest.approx(
        [1.21042e-4, 0.228419, 1.82044e-5], rel=1e-4
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("pit/yankeefork_intdetail_utf16.csv", "no releases"),
        ("pit/imnaha_cth_utf16_DAMAGED.csv", "damaged|corrupt"),
        ("flow/usgs_rdb_13342500_statistics_NOT_daily.txt", "statistics"),
    ],
)
def test_wrong_downloads_say_what_they_are(name, words):
    with pytest.raises(DataError, match=words):
        analysis.run("reach", read(name))
