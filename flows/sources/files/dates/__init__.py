"""Second stage: finding a sheet's dates."""
