"""Length, hazard and path between two places."""
