"""Launch points, and the drives between them."""
