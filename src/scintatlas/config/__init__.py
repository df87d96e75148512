"""The one model of the configuration."""
