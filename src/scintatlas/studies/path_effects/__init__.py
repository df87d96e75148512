"""The rest of the path, at stations: effects that do not enter the margin."""
