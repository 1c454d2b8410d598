"""Finds and opens elevation rasters, and says where each lies."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from riskroute.files.inputs import allow_replacing, note_input
from riskroute.geo.raster import Grid
from riskroute.read.gis.crs import is_known
from riskroute.read.gis.offline import RASTERIO_SETTINGS
from riskroute.read.tables import headers, units
from riskroute.read.tables.text import read_text
from riskroute.read.terrain import srtm
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted

MAX_FILES = 30_000

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TILE = re.compile(r"\.(g?tiff?|geotiff?|hgt(\.zip|\.gz)?)$", re.I)
# What is shipped beside the heights, or is often made from them.
_COMPANIONS = headers.words("hillshade shade slope aspect num hem edm flm wbm msk stk")
_NO_UNIT = ("", "unknown", "unspecified", "none", "undefined")


class Tile(NamedTuple):
    path: Path
    grid: Grid
    nodata: float | None
    scale: float
    offset: float
    unit_m: float | None  # None if the file does not say
    hints_at_feet: str = ""


def find_tiles(path: Path) -> list[Tile]:
    """One file, or those in a folder and its subfolders."""
    if not os.path.isdir(path):
        tile = _describe(path)
        if word := _companion(path):
            warn(f"{path} is read as heights, though its name says {word!r}")
        return [tile]
    allow_replacing(path)  # the tiles are guarded one by one, so a plan may be saved beside them
    walked = (Path(folder, name) for folder, _, names in os.walk(path) for name in names)
    files = sorted(islice(walked, MAX_FILES + 1))
    if len(files) > MAX_FILES:
        raise InputError(f"{path} holds more than {MAX_FILES:,} files; name a folder of tiles")
    tiles, faults = [], []
    for file in files:
        if _TILE.search(file.name) and not file.name.startswith("._"):
            note_input(file)
            try:
                if word := _companion(file):
                    raise InputError(f"{file} holds no heights, as its name says {word!r}")
                tiles.append(_describe(file))
            except InputError as error:
                faults.append(str(error))
    if not tiles:
        raise InputError(faults[0] if faults else f"{path} holds no GeoTIFF or .hgt file")
    if faults:
        warn(f"{path}: {counted(len(faults), 'file')} left out; {faults[0]}")
    return tiles


@contextmanager
def opened(path: Path, sidecars: bool = False) -> Iterator[Any]:
    """Cells are read without sidecars, as GDAL would open a mask or an overview from anywhere."""
    import rasterio
    from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

    _check_format(path)
    listing = {"GDAL_DISABLE_READDIR_ON_OPEN": "TRUE" if sidecars else "EMPTY_DIR"}
    try:
        with (
            rasterio.Env(**RASTERIO_SETTINGS, **listing, GTIFF_REPORT_COMPD_CS=True),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver="GTiff") as raster:
                if not sidecars and raster.tags(ns="OVERVIEWS"):
                    raise InputError(f"{path} links to another file, which is not followed")
                yield raster
    except (RasterioError, CRSError, UnicodeError) as error:
        cause = str(error.__cause__ or error).replace(str(path.absolute()), path.name)
        raise InputError(f"{path} is damaged or cut short: {cause:.200}") from None


def _check_format(path: Path) -> None:
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            raise OSError(0, "it is not an ordinary file")
        with open(path, "rb") as file:
            start = file.read(4)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file or folder") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None
    if start not in _TIFF and not srtm.SUFFIX.search(path.name):
        advice = "unpack it" if start[:2] in (b"PK", b"\x1f\x8b") else "save it as a GeoTIFF"
        raise InputError(f"{path} is neither a GeoTIFF nor an SRTM .hgt tile; {advice} first")


def _companion(path: Path) -> str | None:
    return next((word for word in headers.words(path.stem)[-1:] if word in _COMPANIONS), None)


def _describe(path: Path) -> Tile:
    note_input(path)
    if srtm.SUFFIX.search(path.name):
        _check_format(path)
        return Tile(path, srtm.srtm_grid(path), None, 1.0, 0.0, 1.0)
    with opened(path, sidecars=True) as raster:
        _check_holds_heights(raster, path)
        system, grid = _system(raster, path), grid_in(raster, path)
        hint = ""
        if units.find_unit(system.axis_info[0].unit_name, units.LENGTH) not in (None, ("m", 1)):
            hint = f"its coordinates are in the unit {system.axis_info[0].unit_name!r}"
        elif any(re.fullmatch(r"ft|feet|ftus", word) for word in headers.words(path.stem)):
            hint = "its name speaks of them"
        unit_m = _unit_m(raster, system, path)
        return Tile(path, grid, raster.nodata, raster.scales[0], raster.offsets[0], unit_m, hint)


def grid_in(raster: Any, path: Path) -> Grid:
    system = _system(raster, path)
    if raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError(f"{path} does not say where its cells lie; georeference it in a GIS")
    return Grid(tuple(raster.transform)[:6], system.to_2d().to_wkt(), raster.shape)


def _check_holds_heights(raster: Any, path: Path) -> None:
    bands = [own.name for own in raster.colorinterp if own.name != "alpha"]
    stated = raster.units[0] or raster.scales[0] != 1
    if bands[:1] in (["red"], ["palette"]) or (raster.dtypes[0] == "uint8" and not stated):
        raise InputError(
            f"{path} is a picture, such as a map or a hillshade, and holds no heights: "
            "its cells are colours, or shades from 0 to 255"
        )
    if len(bands) != 1 or "complex" in raster.dtypes[0]:
        raise InputError(
            f"{path} has {counted(len(bands), 'band')} of {raster.dtypes[0]}; "
            "save the one that holds the heights as a file of its own"
        )


def _system(raster: Any, path: Path) -> Any:
    from pyproj import CRS

    text = raster.crs.to_wkt(version="WKT2_2019") if raster.crs else ""
    if not text and os.path.isfile(sidecar := path.with_suffix(".prj")):
        text = read_text(sidecar, most=1_000_000)
    if not text or not is_known(text):
        raise InputError(
            f"{path} has no coordinate system{' that is known' * bool(text)}, so it cannot be "
            "placed; assign it one, as with `rio edit-info --crs EPSG:32618 FILE`"
        )
    return CRS.from_user_input(text)


def _unit_m(raster: Any, system: Any, path: Path) -> float | None:
    tags = {key.lower(): text for key, text in (raster.tags() | raster.tags(1)).items()}
    keys = ("units", "unit", "unittype", "z_units", "zunits", "vertical_units", "elevation_units")
    stated = (raster.units[0] or next((tags[key] for key in keys if key in tags), "")).strip()
    if stated.lower() in _NO_UNIT:
        upward = (axis for axis in system.axis_info if axis.direction == "up")
        return next((axis.unit_conversion_factor for axis in upward), None)
    unit = units.find_unit(stated, units.LENGTH) or units.split_header(stated, units.LENGTH)[1]
    if unit is None:
        warn(f"{path} gives the unit of its heights as {stated!r:.40}; they are read as metres")
    return None if unit is None else unit.size
