"""Small regressions that several analyses share."""
