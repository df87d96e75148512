"""Datasets and tables out, a module for each format."""
