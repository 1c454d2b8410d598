"""Shapefile, GeoPackage and other GIS formats, through GDAL.

GDAL picks a driver by content, and some drivers follow references to other files or to servers.
So it only sees copies, under plain names in a folder of their own, whose start rules those out.
"""

import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from riskroute.read.gis.crs import UNUSABLE, crs_code
from riskroute.read.gis.offline import gdal_offline
from riskroute.read.tables import headers
from riskroute.read.tables.table import MAX_RECORDS, Table, as_text, check_count
from riskroute.runtime.errors import InputError, warn

_STARTS = {b"\x00\x00\x27\x0a": ".shp", b"SQLite format 3\x00": ".gpkg", b"fgb\x03fgb": ".fgb"}
_MAPINFO = re.compile(rb"Version +\d+\s+Charset", re.I)
SIDECARS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".mif": (".mid",)}
_PREFIXES = {".esrijson": "ESRIJSON:", ".topojson": "TopoJSON:"}
_INDIRECT = re.compile(rb"OGRVRT|OGRWFS|WFS_Capabilities|gdal_streamed_alg|<!ENTITY", re.I)


class Dataset(NamedTuple):
    source: str
    suffix: str
    content: bytes
    sidecars: Mapping[str, bytes]  # by suffix; or, by name, the files of a geodatabase


class _Layer(NamedTuple):
    source: str
    path: str
    name: str
    label: str
    geometry: str


def gis_suffix(content: bytes) -> str | None:
    if _MAPINFO.match(content):
        return ".mif"
    return next((suffix for start, suffix in _STARTS.items() if content.startswith(start)), None)


def read_gis(
    datasets: list[Dataset],
    source: str,
    layer: str | None,
    encoding: str | None,
    zones: bool,
    cover: bool,
) -> list[Table]:
    """One layer of sites, or every layer that can hold zones."""
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder, gdal_offline(Path(folder)):
        try:
            layers = [
                found
                for number, dataset in enumerate(datasets)
                for found in _layers(dataset, Path(folder, f"copy{number}"))
            ]
            chosen = _choose(layers, source, layer, zones, cover)
            return [
                _read(own, _encoding(own, encoding, zones), len(layers) > 1, cover)
                for own in chosen
            ]
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"{source} cannot be copied to {folder}: {error.strerror}") from None
        except (DataSourceError, DataLayerError, ValueError, LookupError) as error:
            cause = re.sub(re.escape(folder) + r"[/\\]copy\d+", "*", str(error)).partition(";")[0]
            raise InputError(f"{source} cannot be read: {cause}") from None


def _layers(dataset: Dataset, stem: Path) -> list[_Layer]:
    import pyogrio

    source, suffix, content, sidecars = dataset
    if _INDIRECT.search(content, 0, len(content) if suffix == ".gml" else 100_000):
        raise InputError(f"{source} refers to other data, which is not read")
    if suffix == ".gpkg" and b"gpkg_contents" not in content:
        raise InputError(f"{source} is a database, but damaged or not a GeoPackage")
    if suffix == ".shp" and ".shx" not in sidecars:
        raise InputError(f"{source}: the .shx file of this Shapefile is missing")
    if suffix == ".shp" and ".dbf" not in sidecars:
        warn(f"{source}: the .dbf file of this Shapefile is missing, so it has no columns")
    path = _copy(dataset, stem)
    with warnings.catch_warnings():
        if suffix == ".gml":
            warnings.simplefilter("ignore")  # GDAL's remarks on schemas that it did not fetch
        listed = pyogrio.list_layers(path)
    placed = [own for own in listed if own[1] is not None]
    # GML may hold its positions in plain columns.
    if suffix == ".gml" and not placed:
        placed = list(listed)
    return [
        _Layer(source, path, name, Path(source).stem if suffix == ".shp" else name, geometry or "")
        for name, geometry in placed
    ]


def _copy(dataset: Dataset, stem: Path) -> str:
    path = stem.with_suffix(dataset.suffix)
    if dataset.suffix == ".gdb":
        path.mkdir()
        for name, content in dataset.sidecars.items():
            (path / name).write_bytes(content)
    else:
        for suffix, content in {dataset.suffix: dataset.content, **dataset.sidecars}.items():
            stem.with_suffix(suffix).write_bytes(content)
    return _PREFIXES.get(dataset.suffix, "") + str(path)


def _choose(
    layers: list[_Layer], source: str, wanted: str | None, zones: bool, cover: bool
) -> list[_Layer]:
    import pyogrio

    labels = [layer.label for layer in layers]
    if not layers:
        raise InputError(f"{source} has no layer with geometry")
    if wanted is not None and not (len(layers) == 1 and layers[0].path.endswith(".gml")):
        return [layers[labels.index(headers.choose(labels, str(wanted), "layer", source))]]
    points = [layer for layer in layers if "Point" in layer.geometry]
    if zones:
        return [
            layer
            for layer in layers
            if layer not in points
            or "radius" in str(pyogrio.read_info(layer.path, layer.name)["fields"]).lower()
        ] or layers
    likely = [layer for layer in layers if (layer in points) != cover] or layers
    if len(likely) > 1:
        raise InputError(f"{source} has the layers {headers.listed(labels)}; choose with --sheet")
    if len(layers) > 1:
        warn(f"{source}: only the layer {likely[0].label!r} was read; choose with --sheet")
    return likely


def _read(layer: _Layer, encoding: str | None, one_of_many: bool, cover: bool) -> Table:
    import pyogrio
    import shapely

    from riskroute.read.gis.shapes import as_geojson, noting_repairs

    source, suffix = layer.source, Path(layer.path).suffix
    if one_of_many and suffix != ".shp":
        source += f", layer {layer.name!r}"
    options: dict[str, Any] = {"layer": layer.name}
    if suffix == ".shp":
        options["encoding"] = encoding
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        info = pyogrio.read_info(layer.path, **options)
        check_count(info["features"], source)
        meta, keys, shapes, fields = pyogrio.raw.read(
            layer.path,
            force_2d=True,
            max_features=MAX_RECORDS + 1,
            return_fids=True,
            datetime_as_string=True,
            **options,
        )
    header, columns = [as_text(name) for name in meta["fields"]], list(fields)
    if info["fid_column"]:
        header, columns = [*header, info["fid_column"]], [*columns, keys]
    geometries = as_geojson(shapely.from_wkb(shapes, on_invalid="fix"))
    if cover:
        geometries = noting_repairs(geometries, shapely.from_wkb(shapes, on_invalid="ignore"))
    return Table(
        source,
        header,
        lambda column: [None if cell != cell else cell for cell in columns[column].tolist()],
        range(1, len(keys) + 1),
        "feature",
        geometries=geometries,
        crs=_crs(meta["crs"]),
    )


def _encoding(layer: _Layer, named: str | None, zones: bool) -> str | None:
    """Of a Shapefile. For zones, the one named may have been meant for the sites alone."""
    path = Path(layer.path)
    if path.suffix != ".shp" or (zones and path.with_suffix(".cpg").exists()):
        return None
    return (_undeclared_utf8(path) or named) if zones else (named or _undeclared_utf8(path))


def _undeclared_utf8(path: Path) -> str | None:
    """Without a .cpg file GDAL assumes Latin-1, though most writers now use UTF-8."""
    table = path.with_suffix(".dbf")
    if path.with_suffix(".cpg").exists() or not table.exists():
        return None
    content = table.read_bytes()
    try:
        content[int.from_bytes(content[8:10], "little") :].decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _crs(declared: str | None) -> str | None:
    if not declared or re.match(r'ENGCRS|LOCAL_CS|\w+\["Undefined', declared):
        return None
    # Such extensions of WKT can name grid files.
    if re.search(
        r"PARAMETERFILE|PROJ4_GRIDS|\+(nadgrids|geoidgrids|init|file)=(?!@null)", declared
    ):
        return UNUSABLE + declared
    return crs_code(declared) or declared
