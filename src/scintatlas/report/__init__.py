"""report.html, one page for the whole run, and its main maps as PNG."""
