"""Questions that make no release: what if, which method, which model, and how much was revised."""
