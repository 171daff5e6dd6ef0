"""The Dash page: a fixed shell, and one callback that turns an address into what fills it."""
