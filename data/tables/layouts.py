"""Every layout that a file can be taken for. Where several fit, the earliest wins."""

from data.tables import plain

LAYOUTS = {
    layout.name: layout
    for layout in (
        plain.PAIRED,
        plain.HISTORIES,
        plain.CATCH_AT_AGE,
        plain.RECOVERIES,
        plain.SURVIVAL,
        plain.RELEASES,
        plain.CONDITIONS,
    )
}
