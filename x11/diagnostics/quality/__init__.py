"""X-11's own measures of quality, and the overall score."""
