"""What people call their columns."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from riskroute.runtime.errors import InputError

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_WORD = re.compile(r"[^\W_]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_LONGEST_NAME = 200


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", _HUMP.sub(" ", name[:_LONGEST_NAME]).casefold())
    return tuple(_WORD.findall("".join(c for c in letters if not unicodedata.combining(c))))


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    return "".join(words(name))


def vocabulary(names: str) -> frozenset[str]:
    """The keys of these words, however many."""
    return frozenset(map(key, names.split()))


_LATITUDE = vocabulary("lat latitude latitud latitudine latitudes lattitude")
_LONGITUDE = vocabulary("lon long lng longitude longitud longitudine longitudes longtitude")
# Several of these also mean width and length, so they come second.
_OTHER_LATITUDE = vocabulary(
    "breite breitengrad geografischebreite geographischebreite geogrbreite breedte breedtegraad "
    "breddegrad szerokość szerokośćgeograficzna šířka zeměpisnášířka enlem leveysaste lintang "
    "широта πλάτος γεωγραφικόπλάτος 纬度 緯度 위도 خطالعرض 北纬 南纬 北緯 南緯 북위 latdd ddlat"
)
_OTHER_LONGITUDE = vocabulary(
    "länge laenge längengrad laengengrad geografischelänge geographischelänge geogrlänge lengte "
    "lengtegraad lengdegrad længdegrad długość długośćgeograficzna délka zeměpisnádélka boylam "
    "pituusaste bujur долгота довгота μήκος γεωγραφικόμήκος 经度 經度 経度 경도 خطالطول "
    "东经 西经 東經 西經 東経 西経 동경 londd longdd ddlon"
)
_SPELLINGS = {
    "latitude": (_LATITUDE, _OTHER_LATITUDE),
    "longitude": (_LONGITUDE, _OTHER_LONGITUDE),
    "x": (vocabulary("x xkm"), vocabulary("xcoord xcoordinate coordx pointx")),
    "y": (vocabulary("y ykm"), vocabulary("ycoord ycoordinate coordy pointy")),
    "easting": (vocabulary("easting eastings east rechtswert ostwert utmx utme utmeasting xm"),),
    "northing": (
        vocabulary("northing northings north hochwert nordwert utmy utmn utmnorthing ym"),
    ),
    "pair": (
        vocabulary("latlon latlong latlng latitudelongitude"),
        vocabulary("lonlat longlat lnglat geopoint"),
    ),
    "wkt": (vocabulary("wkt geometry geom thegeom wktgeom"),),
    "value": (vocabulary("value"), vocabulary("wert valeur valor valore waarde")),
    # Shapefiles cut names to ten letters.
    "loss_per_km": (vocabulary("loss_per_km loss_per_k"),),
    "probability": (vocabulary("probability probabilit"),),
}
_SIDE = vocabulary("ref hemisphere hemi hem dir direction ns ew")
_IN_A_DEGREE = {
    **dict.fromkeys(vocabulary("min mins minute minutes minuten minutos"), 60),
    **dict.fromkeys(vocabulary("sec secs second seconds sek sekunden seg segundos"), 3600),
}
_DEGREES = vocabulary("deg degree degrees grad grados graus degrés")
_COMPASS = vocabulary("n s e w nord süd ost west nördliche südliche östliche westliche")
_METRES = vocabulary("m metre metres meter meters ft feet")


def matches(header: Sequence[str], role: str) -> list[int]:
    """The columns that are named for a role, in the clearest way that any is."""
    bare = [key(_BRACKETS.sub("", name[:_LONGEST_NAME])) for name in header]
    for spellings in _SPELLINGS.get(role, ({key(role)},)):
        for names in ([key(name) for name in header], bare):
            if found := [i for i, name in enumerate(names) if name and name in spellings]:
                return found
    return _among_words(header, role) if role in ("latitude", "longitude") else []


def _among_words(header: Sequence[str], role: str) -> list[int]:
    own, other = (_LATITUDE, _LONGITUDE) if role == "latitude" else (_LONGITUDE, _LATITUDE)
    found = [
        i
        for i, parts in enumerate(map(words, header))
        if len(parts) <= 4 and own.intersection(parts) and (other | _SIDE).isdisjoint(parts)
    ]
    # Without a `lat_deg`, `lat_min` may be the least of a range.
    if any(_DEGREES.intersection(words(header[i])) for i in found):
        found = [i for i in found if not subdivision(header[i])] or found
    # Survey forms add the word to a whole question.
    found = found or [i for i, name in enumerate(header) if re.search(f"(?i)[-_:/.]{role}$", name)]
    foreign = _SPELLINGS[role][1]
    return found or [
        i
        for i, parts in enumerate(map(words, header))
        if foreign.intersection(parts) and _COMPASS.issuperset(set(parts) - foreign)
    ]


def subdivision(name: str) -> int | None:
    """How many make a degree, if the column holds only an angle's minutes or seconds."""
    return next((_IN_A_DEGREE[word] for word in words(name)[-1:] if word in _IN_A_DEGREE), None)


def named(header: Sequence[str], name: str) -> list[int]:
    """The columns that the user means by a name: the exact one, else any spelling of it."""
    exact = [i for i, own in enumerate(header) if own == name.strip()]
    return exact or [i for i, own in enumerate(header) if key(name) and key(own) == key(name)]


def names_a_latitude(name: str) -> bool:
    return key(name) in _OTHER_LATITUDE


def may_be_a_width(name: str) -> bool:
    return key(_BRACKETS.sub("", name)) in vocabulary("breite breedte szerokość šířka πλάτος")


def in_metres(name: str) -> bool:
    return bool(_METRES.intersection(words(name)[1:]))


def closest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    by_key = {key(own): own for own in known}
    found = difflib.get_close_matches(key(name), by_key, 1, likeness)
    return by_key[found[0]] if found else None


def listed(names: Sequence[str], most: int = 12) -> str:
    # Long names often differ only at their ends.
    short = (name if len(name) <= 50 else f"{name[:30]}...{name[-17:]}" for name in names[:most])
    shown = ", ".join(map(repr, short))
    return shown + (f" and {len(names) - most:,} more" if len(names) > most else "")


class NoSuchChoice(InputError):
    names: Sequence[str] = ()


def choose(names: Sequence[str], wanted: str, noun: str, source: str) -> str:
    """The sheet or layer with this name, or else with this number."""
    if found := named(names, wanted):
        return names[found[0]]
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    error = NoSuchChoice(f"{source} has no {noun} {wanted!r}; its {noun}s are {listed(names)}")
    error.names = names
    raise error
