"""What the form calls each field, and how it orders them. A new field needs no entry here."""

import re

COMMON = (
    "drones.model",
    "drones.count",
    "drones.flights",
    "drones.altitude_m",
    "drones.endurance_min",
    "drones.speed_ms",
    "drones.reserve",
    "drones.value",
    "risk.loss_per_hour",
    "weather.wind_ms",
    "weather.wind_from_deg",
    "day_minutes",
    "require_all",
)
SECTIONS = {
    "": "Job",
    "drones": "Drones",
    "risk": "Risk and zones",
    "survey": "Mapping",
    "crew": "Crew and driving",
}
# For the keys at the top of a scenario. Those that say how to read a file have a group too.
GROUPS = {
    "The day": ("date", "day_starts", "day_minutes", "days", "separation_m"),
    "Files": ("sites", "terrain", "done", "flown", "lost", "launch_crs", "launch_sheet"),
    "Limits": (
        "ignore_windows",
        "require_all",
        "max_visits",
        "min_survival",
        "max_sites_per_flight",
    ),
}

_UNIT = re.compile(r"_(ms[23]?|km|kmh|cm|m|min|deg)$")
_LABELS = {
    "drones.model": "Drone model",
    "drones.count": "Number of drones",
    "drones.flights": "Batteries per drone",
    "drones.value": "Value of a drone",
    "drones.base": "Takes off at",
    "drones.altitude_m": "Flying height",
    "drones.reserve": "Battery reserve",
    "drones.radius_km": "Farthest from take-off",
    "drones.link_km": "Radio link",
    "drones.swap_minutes": "Battery swap",
    "drones.km_cost": "Cost per km",
    "drones.flight_cost": "Cost per flight",
    "drones.max_wind_ms": "Wind limit",
    "drones.accel_ms2": "Acceleration",
    "survey.width_m": "Corridor width",
    "sites.minutes": "Time at the site",
    "zones.no_fly": "No-fly",
    "at": "Position",
    "survival_per_km": "Survival per km",
    "loss_per_km": "Loss per km",
    "wind_ms": "Wind speed",
    "gsd_cm": "Pixel size (GSD)",
    "drive_kmh": "Driving speed",
    "drive_minutes": "Drive times",
    "setup_minutes": "Set-up time",
    "hour_cost": "Cost per hour",
    "max_airborne": "Most drones in the air",
    "max_visits": "Most visits per site",
    "min_survival": "Least chance of return",
    "max_sites_per_flight": "Most sites per flight",
    "day_minutes": "Length of a day",
    "ignore_windows": "Ignore time windows",
    "require_all": "Visit every site",
    "cover": "Map areas and lines",
    "vertices": "A site at every corner",
    "done": "Already collected",
    "flown": "Routes flown",
    "lost": "Routes lost",
    "lat_column": "Latitude column",
    "lon_column": "Longitude column",
    "minutes_column": "Time column",
    "value_map": "Values for grades",
    "crs": "Coordinate system",
    "launch_crs": "Launch points' coordinate system",
    "launch_sheet": "Launch points' sheet",
    "sheet": "Sheet or layer",
    "decimal": "Decimal mark",
    "where": "Filter",
    "max_leg_m": "Longest leg",
    "sensor_width_mm": "Sensor width",
    "focal_mm": "Focal length",
    "width_px": "Picture width",
    "height_px": "Picture height",
    "min_interval_s": "Shortest interval",
}


def label_of(section: str, key: str) -> str:
    plain = _UNIT.sub("", key).replace("_", " ").capitalize()
    return _LABELS.get(f"{section}.{key}") or _LABELS.get(key, plain)
