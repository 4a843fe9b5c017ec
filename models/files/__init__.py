"""Reading and writing the TOML files."""
