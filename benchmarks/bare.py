"""The yardstick for the page: one control and one figure."""

import numpy as np
from dash import Dash, Input, Output, dcc, html

app = Dash(__name__, assets_folder="none", health_endpoint="health")
app.layout = html.Div([dcc.Input(id="seed", value=1, type="number"), dcc.Graph(id="graph")])
server = app.server


@app.callback(Output("graph", "figure"), Input("seed", "value"))
def draw(seed: int) -> dict[str, object]:
    x, y = np.random.default_rng(seed).random((2, 21)).tolist()
    return {"data": [{"type": "scatter", "mode": "markers", "x": x, "y": y}]}
