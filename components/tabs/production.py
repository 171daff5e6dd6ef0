import math

from analysis import production
from components.figures.production import CHARTS
from components.tabs.tab import Tab
from components.view import View

_USUAL_TOPS: dict[str, float] = {"flow": 12_000, "spawners": 50_000}


def _sliders(view: View) -> dict[str, tuple[float, float, float]]:
    tops, sliders = _USUAL_TOPS, dict[str, tuple[float, float, float]]()
    if view.result and "permutation" in view.result.tables:
        own = view.result["observations"].query("model == 'log_linear'")
        tops = {"flow": 1.5 * own.x.abs().max(), "spawners": 1.5 * own.spawners.max()}
    for name, top in tops.items():
        step = 10 ** math.floor(math.log10(top / 40))
        sliders |= {
            f"{name}_{scenario}": (step, step * math.ceil(top / step), step) for scenario in "ab"
        }
    return sliders


TAB = Tab(
    production.ANALYSIS,
    "Production",
    CHARTS,
    primary=tuple(
        f"{name}_{scenario}"
        for scenario in "ab"
        for name in ("flow", "spawners", "barrier", "hatchery")
    ),
    sections={"Links": ("smolt_model", "tributary_flow", "tributary_spawners", "egg_cap", "seed")},
    sliders=_sliders,
)
