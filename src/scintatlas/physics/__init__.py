"""Propagation formulas on plain arrays. `percent` is always the share of time a value is exceeded."""
