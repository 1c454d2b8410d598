"""Tells a file's format, by its content where that shows, and reads it into a table."""

import re
from pathlib import Path

from riskroute.read.delimited import read_delimited
from riskroute.read.geojson import from_geojson, parse_json
from riskroute.read.table import HeaderTest, Table
from riskroute.read.text import FilePath, decode, read_bytes

_JSON = re.compile(r"\s*(\{|\[\s*[\[{\]])")


def read_table(
    path: FilePath, test: HeaderTest, *, sheet: str | None = None, encoding: str | None = None
) -> Table:
    source = str(path)
    text = decode(read_bytes(path), source, encoding)
    if _JSON.match(text) or Path(path).suffix.lower() in (".json", ".geojson"):
        return from_geojson(parse_json(text, source), source)
    return read_delimited(text, source, test)
