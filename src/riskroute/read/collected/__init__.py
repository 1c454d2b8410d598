"""What earlier flights have already collected."""
