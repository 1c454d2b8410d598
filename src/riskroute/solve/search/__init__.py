"""The default method: annealed ruin and recreate."""
