"""What the page is told, ready for JSON."""
