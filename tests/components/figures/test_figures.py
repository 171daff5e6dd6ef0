import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import analysis
from components.figures.labels import placed
from components.figures.marks import thinned
from components.tabs import TABS
from data.examples import example_titles, load_example

EXAMPLES = [(tab, example) for tab in TABS for example in example_titles(tab)]


def _for_validator(value):
    """Plotly.js takes colours with an alpha byte; its Python validator does not."""
    return {
        key: item[:7] if key.endswith("color") and isinstance(item, str) else item
        for key, item in value.items()
        if not (key == "color" and isinstance(item, list))
    }


@pytest.mark.parametrize(("tab", "example"), EXAMPLES)
def test_every_figure_is_valid_plotly_with_a_caption(tab, example):
    result = analysis.run(tab, load_example(example))
    figures = [chart.draw(result) for chart in TABS[tab].charts_for(result).values()]
    assert figures
    for figure in figures:
        assert go.Figure(
            json.loads(json.dumps(figure, allow_nan=False), object_hook=_for_validator)
        ).data
        assert figure["layout"]["meta"]["caption"]


def test_crowded_labels_take_other_sides_or_give_way():
    texts, sides = placed(np.full((12, 2), 0.5), ["1978"] * 12, [[0, 1], [0, 1]])
    used = [side for text, side in zip(texts, sides, strict=True) if text]
    assert 2 <= len(used) == len(set(used)) < 12


def test_thinning_keeps_outliers_and_says_so():
    cloud = pd.DataFrame(
        np.vstack([np.random.default_rng(1).normal(size=(100_000, 2)), [9, 9]]), columns=["x", "y"]
    )
    drawn, sentence = thinned(cloud, "x", "y")
    assert len(drawn) <= 3000
    assert drawn.x.max() == 9
    assert "100,001" in sentence


def test_a_model_with_nothing_to_compare_still_has_a_figure():
    result = analysis.run(
        "deviance", load_example("whitman-lake"), build="model", model="1", compare=""
    )
    assert TABS["deviance"].charts_for(result)["steps"].draw(result)["data"]
