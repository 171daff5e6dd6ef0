"""Every layout that a file can be taken for. Where several fit, the earliest wins."""

from data.tables import agency, plain, series
from data.tables.errors import NotFoundError

LAYOUTS = {
    layout.name: layout
    for layout in (
        agency.RMIS_RELEASES,
        agency.RMIS_RECOVERIES,
        agency.RMIS_SAMPLES,
        agency.SITE_RULES,
        plain.PAIRED,
        plain.HISTORIES,
        agency.ATLAS,
        agency.PIT_EVENTS,
        plain.CODE_GROUPS,
        plain.CATCH_AT_AGE,
        plain.RECOVERIES,
        plain.SURVIVAL,
        plain.RELEASES,
        agency.PIT_TAGGING,
        plain.SITE_COLUMNS,
        series.RETURNS,
        series.SPAWNER_SMOLT,
        series.EGG_TAKE,
        series.ESCAPEMENT,
        series.GAUGE,
        plain.CONDITIONS,
    )
}


def template_of(layout: str) -> str:
    if layout not in LAYOUTS or not LAYOUTS[layout].template:
        names = ", ".join(name for name in LAYOUTS if LAYOUTS[name].template)
        raise NotFoundError(f'There is no template "{layout}".', f"Use {names}.")
    return LAYOUTS[layout].template
