"""The page of one series."""
