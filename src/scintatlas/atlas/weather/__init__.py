"""The statistics of the weather above each site, whichever way the antenna points."""
