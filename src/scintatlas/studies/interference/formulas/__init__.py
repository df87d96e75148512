"""Interference over a smooth Earth, on plain arrays."""
