"""The Prefect flows, with their sources, store and command line."""
