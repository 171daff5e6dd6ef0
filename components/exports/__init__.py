"""A result, to take away. Nothing here needs the page."""
