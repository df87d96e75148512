"""Link budgets, margins and availability, on plain arrays."""
