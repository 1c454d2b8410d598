"""The working state, which is a scenario on disk that the ordinary reader reads."""
