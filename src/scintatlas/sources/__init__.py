"""Outside files in, one canonical form out."""
