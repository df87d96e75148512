"""Site diversity: what a pair of stations reaches together."""
