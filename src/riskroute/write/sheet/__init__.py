"""The field sheet: a page a day for each crew to carry."""
