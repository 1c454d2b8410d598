"""The map's backgrounds: only sources that need no account or key, each with its credit."""

import re
from typing import Any
from urllib.parse import urlsplit

from xyzservices import providers

from riskroute.runtime.errors import InputError

Background = dict[str, Any]

Credit = tuple[str, str]  # words, and where they link to
Bounds = tuple[tuple[float, float], tuple[float, float]]

_EUROPE, _USA = ((37.5, -11.0), (71.0, 30.0)), ((25.0, -125.0), (49.0, -67.0))
_OSM = ("© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright")
_TOPO = (("SRTM", ""), ("© OpenTopoMap (CC BY-SA)", "https://opentopomap.org/about"))
_BKG = (
    ("© BKG ({year})", "https://www.bkg.bund.de"),
    ("dl-de/by-2-0", "https://www.govdata.de/dl-de/by-2-0"),
    (
        "data sources",
        "https://sgx.geodatenzentrum.de/web_public/gdz/datenquellen/datenquellen_topplusopen.html",
    ),
)
# Later years are not licensed for commercial use.
_SENTINEL_URL = "https://tiles.maps.eox.at/wmts/1.0.0/s2cloudless_3857/default/g/{z}/{y}/{x}.jpg"
_SENTINEL = (
    ("EOxCloudless by EOX IT Services GmbH", "https://cloudless.eox.at"),
    ("contains modified Copernicus Sentinel data 2016", ""),
    ("CC BY 4.0", "https://creativecommons.org/licenses/by/4.0/"),
)
_AERIAL = (
    ("at", "Austria", "BasemapAT.orthofoto", ((46.3, 9.5), (49.1, 17.2)),
     ("Datenquelle: basemap.at", "https://basemap.at")),
    ("ch", "Switzerland", "SwissFederalGeoportal.SWISSIMAGE", ((45.8, 5.9), (47.9, 10.5)),
     ("© swisstopo", "https://www.swisstopo.admin.ch")),
    ("fr", "France", "GeoportailFrance.orthos", ((41.3, -5.2), (51.1, 9.6)),
     ("© IGN, Géoplateforme", "https://www.ign.fr")),
    ("nl", "Netherlands", "nlmaps.luchtfoto", ((50.7, 3.3), (53.6, 7.3)),
     ("© Kadaster, Beeldmateriaal Nederland", "https://www.pdok.nl")),
)  # fmt: skip

_HOST = re.compile(r"(\{s\}\.)?[a-z0-9]([a-z0-9.-]*[a-z0-9])?(:\d{1,5})?")
_FIELDS = {"z", "x", "y", "-y", "s", "r"}
_LONGEST_URL = 2000


def backgrounds() -> list[Background]:
    """Of those with the same id, the map offers the first that suits the page and the job."""
    street, usgs = ("street", "Street map"), ("U.S. Geological Survey", "https://www.usgs.gov")
    return [
        _listed(*street, "OpenStreetMap.Mapnik", 19, None, _OSM) | {"needsReferrer": True},
        _listed(*street, "TopPlusOpen.Color", 16, _EUROPE, *_BKG),
        _listed(*street, "USGS.USTopo", 16, _USA, usgs),
        _listed(*street, "OpenTopoMap", 17, None, _OSM, *_TOPO),
        _source("satellite", "Satellite, 2016", _SENTINEL_URL, 14, *_SENTINEL),
        _listed("aerial-us", "Aerial, USA", "USGS.USImagery", 16, _USA, usgs),
        *(
            _listed(f"aerial-{code}", f"Aerial, {land}", provider, 19, bounds, credit)
            for code, land, provider, bounds, credit in _AERIAL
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
    return _source("own", "Your tiles", url, 22, (credit, ""))


def _listed(
    id: str, name: str, provider: str, zoom: int, bounds: Bounds | None, *credit: Credit
) -> Background:
    url = providers.query_name(provider).build_url().replace("http://", "https://")
    return _source(id, name, url, zoom, *credit) | {"offeredIn": bounds}


def _source(id: str, name: str, url: str, zoom: int, *credit: Credit) -> Background:
    parts = urlsplit(url)
    host = f"{parts.scheme}://{parts.netloc.lower().replace('{s}', '*')}"
    return {"id": id, "name": name, "url": url, "host": host, "maxZoom": zoom, "credit": credit}
