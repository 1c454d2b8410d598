"""Tells a file's format, by its content where that shows, and reads it into tables."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from riskroute.files.inputs import note_input
from riskroute.read.gis.datasets import datasets_in, doubt_unread, geodatabase, sidecars_of
from riskroute.read.gis.gdal import SIDECARS, Dataset, gis_suffix, read_gis
from riskroute.read.gis.geojson import from_geojson, from_geojson_in_parts, parse_json
from riskroute.read.gis.replies import doubt_reply
from riskroute.read.tables import headers
from riskroute.read.tables.delimited import read_delimited
from riskroute.read.tables.table import HeaderTest, Table
from riskroute.read.tables.text import (
    FilePath,
    decode,
    long_text,
    read_bytes,
    start_if_long,
)
from riskroute.runtime.errors import InputError

ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_JSON = re.compile(r"\s*(\{|\[\s*[\[{\]])")
_XML = re.compile(r"\s*<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>\s*<))")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["'](?!utf)([\w-]+)""", re.I)
_TSPLIB = re.compile(r"^[ \t]*(NODE_COORD|EDGE_WEIGHT)_SECTION[ \t:]*$", re.MULTILINE | re.I)
_CHAO = re.compile(r"\s*n[ \t;]+\S+\s+m[ \t;]+\S+\s+tmax[ \t;]", re.I)
_TELLING_LETTERS = 1_000_000
_TEXT_SUFFIXES = (".csv", ".tsv", ".geojson", ".json", ".gpx", ".gml", ".tsp", ".openair")


@dataclass(frozen=True)
class _Request:
    test: HeaderTest
    sheet: str | None
    encoding: str | None
    zones: bool
    cover: bool


def read_layers(
    path: FilePath,
    test: HeaderTest,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    zones: bool = False,
    cover: bool = False,
) -> list[Table]:
    """One table, or for `zones` as many as the file has."""
    request, source = _Request(test, sheet, encoding, zones, cover), str(path)
    if Path(path).suffix.lower() == ".gdb" and Path(path).is_dir():
        return read_gis([geodatabase(Path(path))], source, sheet, encoding, zones, cover)
    note_input(path)
    if tables := _from_long_table(Path(path), source, request):
        return tables
    content = read_bytes(path)
    if content.startswith(ZIP):
        return _from_archive(content, source, request)
    if content.startswith(OLD_EXCEL):
        return _from_workbook(content, source, request)
    if suffix := gis_suffix(content):
        dataset = Dataset(source, suffix, content, sidecars_of(Path(path), suffix))
        return read_gis([dataset], source, sheet, encoding, zones, cover)
    if Path(path).suffix.lower() in SIDECARS[".shp"]:
        raise InputError(f"{source} is a part of a Shapefile; give the .shp file")
    return _from_text(content, source, request)


def _from_workbook(
    content: bytes | dict[str, bytes], source: str, request: _Request
) -> list[Table]:
    from riskroute.read.tables.sheets.workbook import read_every_sheet, read_workbook

    sheets = read_every_sheet(content, source, request.test) if request.zones else []
    return sheets or [read_workbook(content, source, request.test, request.sheet)]


def _text(content: bytes, source: str, request: _Request) -> str:
    declared = _XML_ENCODING.match(content)
    encoding = request.encoding
    if request.zones and encoding and (declared or not _needs(content, encoding)):
        encoding = None
    return decode(content, source, encoding or (declared[1].decode() if declared else None))


def text_of(content: bytes, source: str, encoding: str | None) -> str:
    """Of a file beside the sites', for which their `encoding` serves only where it must."""
    return decode(content, source, encoding if encoding and _needs(content, encoding) else None)


def _needs(content: bytes, encoding: str) -> bool:
    """The encoding may have been named for the sites alone, so UTF-8 goes before it."""

    def fits(own: str) -> bool:
        try:
            content.decode(own)
            return b"a,".decode(own) == "a,"
        except (ValueError, LookupError):
            return False

    return not fits("utf-8") and fits(encoding)


def _from_long_table(content: bytes | Path, source: str, request: _Request) -> list[Table]:
    """Delimited text is read a line at a time. Nothing, if this is short or something else."""
    start = start_if_long(content, _TELLING_LETTERS)
    if start is None or start.startswith((ZIP, OLD_EXCEL)) or gis_suffix(start):
        return []
    plain = start.replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore")
    if _format_of(plain, source, request) is not None:
        return []
    # Zones try UTF-8 before the sites' encoding.
    long = (
        None if request.zones and request.encoding else long_text(content, source, request.encoding)
    )
    return [read_delimited(long, source, request.test)] if long else []


def _format_of(text: str, source: str, request: _Request) -> str | None:
    """The format of text that is no table."""
    name = source.lower()
    if _XML.match(text):
        return "xml"
    if _JSON.match(text) or name.endswith((".json", ".geojson")):
        return "json"
    if request.zones:
        from riskroute.read.zones.openair import is_openair

        if is_openair(text):
            return "openair"
    if _CHAO.match(text):
        return "chao"
    return "tsplib" if _TSPLIB.search(text, 0, 20_000) or name.endswith((".tsp", ".atsp")) else None


def _from_text(content: bytes, source: str, request: _Request) -> list[Table]:
    if tables := _from_long_table(content, source, request):
        return tables
    text = _text(content, source, request)
    if not text or text.isspace():
        raise InputError(f"{source} is empty")
    kind = _format_of(text, source, request)
    if kind == "xml":
        return _from_xml(text, content, source, request)
    if kind == "json":
        return _from_json(parse_json(text, source), source, request)
    if kind == "openair":
        from riskroute.read.zones.openair import from_openair

        return [from_openair(text, source)]
    if kind == "chao":
        from riskroute.read.benchmarks.chao import from_chao

        return [from_chao(text, source)]
    if kind == "tsplib":
        from riskroute.read.benchmarks.tsplib import from_tsplib

        return [from_tsplib(text, source)]
    return [read_delimited(text, source, request.test)]


def _from_xml(text: str, content: bytes, source: str, request: _Request) -> list[Table]:
    from riskroute.read.gis.gpx import from_gpx
    from riskroute.read.gis.kml import from_kml
    from riskroute.read.gis.markup import parse_xml

    root = parse_xml(text, source)
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return [from_kml([root], source)]
    if root.tag == "gpx":
        return [from_gpx(root, source, request.cover)]
    if root.tag == "FeatureCollection":
        doubt_reply(root.attrib, source)
        dataset = Dataset(source, ".gml", content, {})
        return read_gis([dataset], source, request.sheet, None, request.zones, request.cover)
    raise InputError(f"{source} is XML of the kind <{root.tag[:40]}>, not KML, GPX or GML")


def _from_archive(content: bytes, source: str, request: _Request) -> list[Table]:
    from riskroute.read.tables.archive import unzip

    members = unzip(content, source)
    if members.keys() & {"xl/workbook.xml", "content.xml"}:
        return _from_workbook(members, source, request)
    datasets = datasets_in(members, source)
    doubt_unread(members, source, bool(datasets))
    if datasets:
        return read_gis(
            datasets, source, request.sheet, request.encoding, request.zones, request.cover
        )
    if names := [name for name in members if name.lower().endswith(".kml")]:
        from riskroute.read.gis.kml import from_kml
        from riskroute.read.gis.markup import parse_xml

        texts = (_text(members[name], source, request) for name in names)
        return [from_kml([parse_xml(text, source) for text in texts], source)]
    names = [name for name in members if name.lower().endswith(_TEXT_SUFFIXES)]
    names = names or [name for name in members if name.lower().endswith((".txt", ".air"))]
    if len(names) != 1 and not (request.zones and names):
        raise InputError(
            f"{source} must hold one file that riskroute reads, not {headers.listed([*members])}"
        )
    return [own for name in names for own in _from_text(members[name], f"{source}/{name}", request)]


def _from_json(content: Any, source: str, request: _Request) -> list[Table]:
    doubt_reply(content, source)
    keys = content.keys() if isinstance(content, dict) else set()
    if keys >= {"objects", "arcs"} or keys & {"geometryType", "spatialReference"}:
        # GDAL would follow a link in the `crs` member.
        plain = json.dumps({key: own for key, own in content.items() if key.lower() != "crs"})
        dataset = Dataset(
            source, ".topojson" if "arcs" in keys else ".esrijson", plain.encode(), {}
        )
        return read_gis([dataset], source, request.sheet, None, request.zones, request.cover)
    if not request.zones:
        return [from_geojson(content, source)]
    from riskroute.read.zones.ed269 import ed269_zones, from_ed269

    if zones := ed269_zones(content):
        return [from_ed269(zones, source)]
    return from_geojson_in_parts(content, source)
