"""Published data, bundled with its credit and errata."""

from data.examples.loader import example_titles, load_example, with_reference

__all__ = ["example_titles", "load_example", "with_reference"]
