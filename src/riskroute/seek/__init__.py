"""Searching for one item on a budget."""
