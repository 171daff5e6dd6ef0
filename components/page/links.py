"""Where the header's links lead. Each tab remembers its query, and the user's data follow them."""

from collections.abc import Mapping

from components.tabs import TABS
from components.view import DATA, PRESENT, parse_query, query_text
from data.tables import Dataset

Links = dict[str, str]


def remembering(links: Links, tab: str, query: Mapping[str, str]) -> Links:
    return links | {
        tab: query_text({name: value for name, value in query.items() if name != PRESENT})
    }


def following(links: Links, data: str, dataset: Dataset, saved: Mapping[str, str]) -> Links:
    """Tabs that can use an uploaded dataset turn to it, with any settings that its study saved."""
    users = [DATA, *(name for name, tab in TABS.items() if tab.analysis.uses(dataset))]
    behind = [name for name in users if parse_query(links.get(name, "")).get(DATA) != data]
    return links | {
        name: query_text(parse_query(saved.get(name, "")) | {DATA: data}) for name in behind
    }


def handing_over(
    links: Links, handed: Mapping[str, Mapping[str, str]], shared: Mapping[str, object]
) -> Links:
    """A tab that is handed the same data keeps the settings that are its alone."""
    changed = {}
    for name, query in handed.items():
        old = parse_query(links.get(name, ""))
        same_data = old.get(DATA, TABS[name].analysis.example) == query[DATA]
        changed[name] = query_text(
            {key: value for key, value in old.items() if same_data and key not in shared}
            | dict(query)
        )
    return links | changed
