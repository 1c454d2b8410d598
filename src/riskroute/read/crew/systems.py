"""The coordinate system of a launch file, and what to say if it is not that of the sites."""

from riskroute.geo.distance import distance_km
from riskroute.model.arrays import Floats
from riskroute.read.gis.crs import PLANAR, fit_degrees, is_projected, to_lon_lat
from riskroute.read.positions import Layout, locate
from riskroute.read.records import Records
from riskroute.read.tables import headers
from riskroute.read.tables.table import WGS84, Table
from riskroute.runtime.errors import InputError

NEAR_KM = 50.0
WEB_MERCATOR = "EPSG:3857"


def system_for(table: Table, layout: Layout, sites: Records) -> str | None:
    """What the file states; else degrees if they fit, and else the sites' own system."""
    if table.crs is not None:
        return PLANAR if sites.located.crs == PLANAR and table.crs == WGS84 else table.crs
    if layout.lat_column is not None or layout.lon_column is not None:
        return sites.located.crs or PLANAR  # the sites' own columns
    if table.geometries is None and not _has_grid(table):
        return None
    if not sites.geographic:
        return PLANAR
    projected = is_projected(sites.located.crs, table.source)
    # Any grid in metres gives the numbers as they stand.
    grid = sites.located.crs if projected else WEB_MERCATOR
    xy = locate(table, Layout(crs=grid, decimal=sites.decimal, vertices=True)).xy
    if not len(xy) or _lands_near(xy, WGS84, sites):
        return WGS84
    if not projected:
        raise other_system(table.source, xy, sites)
    return grid


def _has_grid(table: Table) -> bool:
    """Whether x and y place the records, as they do where there are no degrees."""
    return not headers.matches(table.header, "latitude") and Layout().rate_header(table.header) == 2


def other_system(source: str, xy: Floats, sites: Records) -> InputError:
    if not sites.geographic:
        return InputError(
            f"{source} is in another coordinate system than the sites: it is on the globe, and "
            "they are x, y in km. Name the sites' system with --crs, or use --launch-crs planar "
            "if the launch points are in km too"
        )
    return InputError(
        f"{source} is in another coordinate system than the sites, and does not say which: "
        f"{xy[0, 0]:.10g}, {xy[0, 1]:.10g} is no longitude and latitude near them. "
        + (guessed_system(xy, sites) or "Name it, as in --launch-crs EPSG:32618")
    )


def guessed_system(xy: Floats, sites: Records) -> str:
    """Advice, if a usual system puts these points by the sites."""
    if not sites.geographic or not len(sites):
        return ""
    latitude, longitude = sites.positions[len(sites) // 2]
    zone, first = int((longitude + 180) // 6), 32601 if latitude >= 0 else 32701
    codes = [f"EPSG:{first + (zone + step) % 60}" for step in (0, -1, 1)]
    for code in (WGS84, *codes, WEB_MERCATOR):
        if _lands_near(xy, code, sites):
            return f"In {code} they would lie by the sites; if that is it, use --launch-crs {code}"
    return ""


def _lands_near(xy: Floats, crs: str, sites: Records) -> bool:
    points = to_lon_lat(xy[:: len(xy) // 50 + 1], crs, "")
    if not fit_degrees(points) or not len(sites):
        return fit_degrees(points)
    some = sites.positions[:: len(sites) // 2000 + 1]
    return bool(distance_km(points[:, None, ::-1], some, True).min() < NEAR_KM)
