"""One file a flight, for ground stations."""
