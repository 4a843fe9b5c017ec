"""The pandas face of the engine: `adjust` and `Result`."""
