"""Several methods on one series, side by side."""
