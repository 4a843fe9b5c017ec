"""A release as its readers see it: rates, names and cautions in one language."""
