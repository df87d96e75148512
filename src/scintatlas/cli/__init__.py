"""The commands: parsing arguments, and printing."""
