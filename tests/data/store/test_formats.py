"""What a release has stored must open in every later one. Never change the files in stored/."""

import io
import json
import shutil

import pytest

import analysis
from components.view import open_view, parse_query
from data.store import Store, Upload
from data.store.study import open_study, read_study
from data.tables import DataError
from tests.support import ROOT

STORED = ROOT / "tests" / "data" / "stored"
LINKS = json.loads((STORED / "links-1.json").read_text("utf-8"))


def check_whole(dataset):
    table = dataset.tables["survival"]
    assert dataset.title == "Invented lots"
    assert table.tag_code.tolist() == ["060101", "060102", "060103", "060104"]
    assert table.survival.tolist() == [0.1, 0.2, 0.25, 0.22]
    assert table.release_end[0] == "2011-04-03"


def test_a_version_1_store(tmp_path):
    store = Store(shutil.copytree(STORED / "store-1", tmp_path / "store"))
    (dataset,) = store.listed("owner")
    check_whole(store.load(dataset).dataset)


def test_a_version_1_study():
    dataset, settings = read_study(STORED / "study-1.smoltscope")
    check_whole(dataset)
    assert analysis.run("flow", dataset, **parse_query(settings["flow"])).settings.fit == "log"


@pytest.mark.parametrize("link", LINKS)
def test_a_released_link_gives_its_number(link, tmp_path):
    (tab, query), (table, column, number) = link.split("?"), LINKS[link]
    assert open_view(tab, parse_query(query), Store(tmp_path)).solved()[table][column][
        0
    ] == pytest.approx(number, rel=1e-6)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    store = Store(shutil.copytree(STORED / "store-1", tmp_path / "store"))
    (manifest,) = store.root.rglob("manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": 99}))
    with pytest.raises(DataError, match="Upgrade"):
        store.load(manifest.parent.name)


def test_a_damaged_study_stores_nothing(tmp_path):
    damaged = (STORED / "study-1.smoltscope").read_bytes().replace(b"files/", b"flies/")
    with pytest.raises(DataError, match="damaged"):
        open_study(Upload("study", io.BytesIO(damaged)), Store(tmp_path), "ann")
    assert Store(tmp_path).listed(None) == {}
