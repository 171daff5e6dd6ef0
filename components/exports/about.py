"""What an export says about how its result was made."""

from analysis.core.settings import as_text
from components.config import version
from components.view import View


def provenance(view: View) -> list[tuple[str, str]]:
    rows = [("Data", view.dataset.title), ("Credit", view.dataset.credit)]
    rows += [(f"SHA-256 of {source.name}", source.sha256) for source in view.dataset.sources]
    return [row for row in [*rows, ("Version", f"Smoltscope {version()}")] if row[1]]


def settings_rows(view: View) -> list[tuple[str, str, str]]:
    """Each setting's title, its name in links, and its value."""
    return [
        (field.title or name, name, as_text(getattr(view.settings, name)))
        for name, field in type(view.settings).model_fields.items()
    ]
