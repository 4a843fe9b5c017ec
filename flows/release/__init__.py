"""The steps of a release, as plain functions. None imports Prefect."""
