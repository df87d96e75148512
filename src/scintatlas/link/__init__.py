"""A link: from its settings to its budget, and in an atmosphere to its margin, outage, rate and design."""
