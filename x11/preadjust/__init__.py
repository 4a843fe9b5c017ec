"""The model stage: known and estimated effects come out, forecasts and backcasts go on."""
