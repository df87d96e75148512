"""Optional studies, each with its computation, its tables and its section of the report."""
