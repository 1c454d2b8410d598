"""The whole plan in one file, for GIS software and spreadsheets."""
