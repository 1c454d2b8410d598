"""The map's backgrounds: only sources that need no account or key, each with its credit."""

import re
from typing import Any
from urllib.parse import urlsplit

from xyzservices import providers

from riskroute.runtime.errors import InputError

Background = dict[str, Any]

_HOST = re.compile(r"(\{s\}\.)?[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?")
_FIELDS = {"z", "x", "y", "-y", "s", "r"}
_LONGEST_URL = 2000


def backgrounds() -> list[Background]:
    """Of those with the same id, the map offers the first that suits the page and the job."""
    return [
        _source(
            "street",
            "Street map",
            providers.OpenStreetMap.Mapnik.build_url(),
            "© OpenStreetMap contributors",
            "https://www.openstreetmap.org/copyright",
            maxZoom=19,
            needsReferrer=True,
        ),
        _source(
            "street",
            "Street map",
            providers.TopPlusOpen.Color.build_url().replace("http:", "https:"),
            "TopPlusOpen © BKG, dl-de/by-2-0; data © OpenStreetMap contributors and others",
            "https://sgx.geodatenzentrum.de/web_public/gdz/datenquellen/Datenquellen_TopPlusOpen.html",
            maxZoom=18,
        ),
        # Later years are not licensed for commercial use.
        _source(
            "satellite",
            "Satellite, 2016",
            "https://tiles.maps.eox.at/wmts/1.0.0/s2cloudless_3857/default/g/{z}/{y}/{x}.jpg",
            "EOxCloudless by EOX IT Services GmbH "
            "(Contains modified Copernicus Sentinel data 2016), CC BY 4.0",
            "https://cloudless.eox.at",
            maxZoom=14,
        ),
    ]


def tile_hosts() -> list[str]:
    return list(dict.fromkeys(own["host"] for own in backgrounds()))


def own_tiles(template: str, credit: str = "") -> Background:
    """A user's own source. Its host is safe to put in a Content-Security-Policy."""
    url, example = template.strip(), "such as https://example.org/{z}/{x}/{y}.png"
    start = re.match(r"(https?)://([^/?#]*)[/?]\S*$", url, re.IGNORECASE)
    if len(url) > _LONGEST_URL or not start or not _HOST.fullmatch(start[2].lower()):
        raise InputError(f"the address of tiles must be a plain http or https one, {example}")
    fields = set(re.findall(r"\{(.*?)\}", url))
    if unknown := sorted(fields - _FIELDS):
        raise InputError(f"the address of tiles has {{{unknown[0]}}}: put its value in its place")
    if not ({"z", "x"} <= fields and {"y", "-y"} & fields):
        raise InputError(f"the address of tiles needs {{z}}, {{x}} and {{y}}, {example}")
    return _source("own", "Your tiles", url, credit, "", maxZoom=22)


def _source(id: str, name: str, url: str, credit: str, link: str, **more: object) -> Background:
    parts = urlsplit(url)
    host = f"{parts.scheme}://{parts.netloc.lower().replace('{s}', '*')}"
    return {"id": id, "name": name, "url": url, "host": host, "credit": credit, "link": link} | more
