"""Atlases for satellites that move."""
