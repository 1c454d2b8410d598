"""Legs that bend round no-fly zones and trade distance against hazard."""
