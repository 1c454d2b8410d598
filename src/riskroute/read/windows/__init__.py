"""Time windows: the columns `earliest` and `latest`."""
