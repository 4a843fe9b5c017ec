"""A batch of series under a model set, and why its figures moved."""
