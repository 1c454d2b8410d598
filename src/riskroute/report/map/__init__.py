"""The one map, of the report and of the app: Leaflet, its backgrounds, and what is drawn on it."""
