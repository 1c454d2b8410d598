"""Cuts areas and corridors into parts, which the search plans like any site."""
