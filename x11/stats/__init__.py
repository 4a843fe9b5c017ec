"""Distributions and tests on plain arrays."""
