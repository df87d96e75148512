"""Comparisons with published tables, measurements and independent implementations."""
