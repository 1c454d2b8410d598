"""Lays lines over an area or along a corridor."""
