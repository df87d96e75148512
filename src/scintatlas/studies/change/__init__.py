"""What one climate changes, against a baseline."""
