"""A relaxation whose best route can always be found, and good prices for it."""
