"""Look angles, beams, coverage and orbits, on plain arrays."""
