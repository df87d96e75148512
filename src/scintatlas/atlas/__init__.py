"""Sources joined with formulas. Grids, stations and single points share this code."""
