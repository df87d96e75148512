"""What the rules call, and what keeps a working folder sound."""
