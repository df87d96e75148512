"""Interference studies: how far an earth station must be from a terrestrial terminal."""
