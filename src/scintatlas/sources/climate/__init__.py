"""Monthly climates, an adapter for each source."""
