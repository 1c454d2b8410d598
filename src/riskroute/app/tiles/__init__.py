"""The user's own map backgrounds."""
