"""Coverage studies: who sees a satellite, for how long, and with what power."""
