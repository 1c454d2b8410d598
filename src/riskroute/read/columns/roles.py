"""Columns that serve a role under another name than its own, or look as if they should."""

import datetime
import re
from collections.abc import Collection, Sequence
from itertools import islice
from typing import Any, NamedTuple

from riskroute.read.tables import headers, units
from riskroute.read.tables.headers import vocabulary
from riskroute.read.tables.money import is_money_word
from riskroute.read.tables.numbers import is_blank, is_error
from riskroute.read.tables.quantities import columns_for
from riskroute.read.tables.table import Table
from riskroute.runtime.errors import warn

_VALUE = vocabulary(
    "value values wert valeur valor valore waarde wartość hodnota värde verdi værdi arvo érték "
    "değer giátrị valoare nilai "
    "αξία стоимость ценность вартість 价值 價值 価値 가치 قيمة القيمة ערך मूल्य มูลค่า"
)
_TIME = vocabulary(
    "time duration dauer zeit durée temps duración tiempo duração tempo durata duur tijd tid czas "
    "čas doba aika kesto süre süresi idő timp durasi waktu время длительность продолжительность "
    "тривалість 时间 時間 时长 時長 用时 耗时 시간 مدة وقت"
)
_AT_A_SITE = vocabulary(
    "site onsite inspection inspect service dwell hover loiter survey visit stop work task job "
    "scan capture stay insp"
)
_LASTING = vocabulary("duration dauer durée duración duração durata duur dwell hover loiter")
_HEIGHT = vocabulary(
    "height heights hgt ht agl tall höhe hoehe hauteur altura altezza hoogte höjd høyde højde "
    "wysokość výška korkeus magasság yükseklik înălțime tinggi ύψος высота висота 高度 高さ 塔高 "
    "높이 ارتفاع"
)
_OF_THE_GROUND = vocabulary("ellipsoid ellipsoidal geoid ortho orthometric terrain gps elevation")
_ABOVE_SEA = _OF_THE_GROUND | vocabulary("amsl msl asl masl sea nn nhn nap")
_FILLERS = vocabulary("of on at per in the de du sur en na est estimated approx avg total planned")


class _Likeness(NamedTuple):
    words: frozenset[str]
    unless: frozenset[str]
    advice: str
    numeric: bool = True


_LIKENESSES = {
    "value": _Likeness(
        _VALUE
        | vocabulary(
            "val worth priority prio score importance criticality profit prize reward benefit "
            "revenue priorität priorité prioridad prioridade priorità prioriteit priorytet nutzen "
            "приоритет важность значение 优先级 優先度 重要度 金额 金額 우선순위"
        ),
        vocabulary("ph p"),
        "so every site is worth 1; if it holds the values, name it with --value-column "
        "(and grades with --value-map)",
        numeric=False,
    ),
    "minutes": _Likeness(
        _TIME | vocabulary("dwell hover loiter"),
        vocabulary(
            "date datum start end stamp zone utc gps local created updated edit edited modified "
            "submission arrival departure travel drive year years lat lon latitude longitude"
        ),
        "so no time is spent at the sites; if it holds that time, name it with --minutes-column",
    ),
    "risk": _Likeness(
        vocabulary(
            "risk risks hazard danger risiko risque riesgo risco rischio risico ryzyko riziko "
            "riski gefahr риск ризик опасность 风险 風險 リスク 危険度 위험"
        ),
        vocabulary("health"),
        "so the sites add no risk; if it holds the chance of losing the drone, rename it risk",
        numeric=False,
    ),
    "height_m": _Likeness(
        _HEIGHT,
        _OF_THE_GROUND,
        "so flights may not clear the sites; if it holds how far their tops are above the ground, "
        "rename it height_m or height_ft",
    ),
    "width_m": _Likeness(
        vocabulary(
            "width wide buffer swath largeur ancho anchura largura larghezza breedte bredd bredde "
            "leveys szerokość šířka korridorbreite ширина 宽度 幅"
        ),
        vocabulary("stroke line pen"),
        "so the lines have no width of their own; if it holds that, rename it width_m or width_ft",
    ),
    "required": _Likeness(
        vocabulary("mandatory compulsory must pflicht obligatoire obligatorio verplicht"),
        frozenset(),
        "so any site may be skipped; if it marks those that must be visited, rename it required",
        numeric=False,
    ),
}
# These say "value" only in a short name.
_PRICES = vocabulary("cost price weight preis kosten prix coût precio preço цена 价格")
_UNITS = {
    "minutes": units.TIME,
    "risk": units.CHANCE,
    "height_m": units.LENGTH,
    "width_m": units.LENGTH,
}
_ABOVE_GROUND = re.compile(r"(?<=[\W_])(agl|above.ground(.level)?)", re.I)
_MOST_WORDS = 3
_SAMPLE = 200
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d|1\d{9}(\d{3})?(\.\d+)?$|.* ?[ap]m$", re.I)
_TIME_OF_DAY = re.compile(r"(0?[5-9]|1\d|2[0-3]):\d\d")


def find_by_meaning(
    table: Table, role: str, unit: str, unused: Collection[int], any_cells: bool = False
) -> int | None:
    """The one column that plainly is `role`: `value_usd`, `Height (ft)`, `Dwell time (s)`."""
    free = set(unused)
    header = [name if i in free else "" for i, name in enumerate(table.header)]
    if role == "value":
        found = [i for i, name in enumerate(header) if "".join(_stem(name, role)) in _VALUE]
        found = [i for i in found if not any(map(is_blank, table.cells(i)))]
    elif role == "minutes":
        found = [i for i, name in enumerate(header) if _is_time_at_a_site(name)]
    else:
        stem = " ".join(units.split_header(role, units.quantity_of(unit) or "")[0])
        found = columns_for([_ABOVE_GROUND.sub(" ", name) for name in header], stem, unit)
        found = [i for i in found if _ABOVE_SEA.isdisjoint(headers.words(header[i]))]
    found = [i for i in found if any_cells or _holds_amounts(_sample(table, i))]
    return found[0] if len(found) == 1 else None


def doubt_second_time(table: Table, unused: Sequence[int], used: int) -> None:
    """Two times may be meant to add up."""
    if (other := find_by_meaning(table, "minutes", "min", unused)) is not None:
        warn(
            f"{table.source}: the column {table.header[other]!r} is ignored, as the time at the "
            f"sites is read from {table.header[used]!r}; choose with --minutes-column"
        )


def doubt_unused(table: Table, unused: Sequence[int], missing: Collection[str]) -> None:
    """Warn of unused columns that look like a role which no column serves."""
    names = [table.header[column] for column in unused]
    for role in missing:
        alike = [
            table.header[i] for i in unused if role in _LIKENESSES and _looks_like(table, i, role)
        ]
        if alike:
            which = "column {} is" if len(alike) == 1 else "columns {} are"
            which = which.format(headers.listed(alike, 4))
            warn(f"{table.source}: the {which} ignored, {_LIKENESSES[role].advice}")
        # Weight is spelt much like height_m.
        elif role.isalpha() and (near := headers.closest(role, names, 0.8)):
            warn(f"{table.source}: the column {near!r} is ignored; did you mean {role!r}?")


def _stem(name: str, role: str) -> list[str]:
    parts = units.split_header(name, _UNITS.get(role, ""))[0]
    money = role == "value"
    return [own for own in parts if own not in _FILLERS and not (money and is_money_word(own))]


def _is_time_at_a_site(name: str) -> bool:
    unit, stem = units.split_header(name, units.TIME)[1], set(_stem(name, "minutes"))
    if unit is None or unit.symbol not in ("s", "min", "h") or not stem <= _TIME | _AT_A_SITE:
        return False
    # A bare time may be a log's, and service hours a pump's.
    timed = bool(stem & _TIME) or (unit.symbol != "h" and headers.words(name)[-1] != "m")
    return timed and bool(stem & (_AT_A_SITE | {"duration"}))


def _looks_like(table: Table, column: int, role: str) -> bool:
    name, likeness = table.header[column], _LIKENESSES[role]
    stem, parts = _stem(name, role), set(headers.words(name))
    unit = units.split_header(name, units.TIME)[1] if role == "minutes" else None
    if parts & likeness.unless or len(stem) > _MOST_WORDS + 2 * bool(unit):
        return False
    spellings = (own.rstrip("0123456789") for own in (*parts, "".join(stem)))
    named = any(_has_word(own, likeness.words) for own in spellings)
    if role == "value":
        brief = len([own for own in parts if not is_money_word(own)]) <= 2
        named |= brief and bool(parts & _PRICES) and parts.isdisjoint(("kg", "lb", "lbs", "tons"))
    elif role == "risk":
        odds = parts & {"prob", "probability", "chance", "p"} or ("%" in name and len(stem) == 1)
        named |= bool(parts & {"loss", "crash"} and odds)
    elif unit is not None and unit.symbol != "d":
        # "min" is as often a minimum, and "m" metres.
        long = (own for own in parts if len(own) > 3 or not own.isascii())
        spelt_out = any(units.find_unit(own, units.TIME) for own in long)
        named |= (
            spelt_out or (not stem and len(name) > 1) or bool(parts & _AT_A_SITE) > ("m" in parts)
        )
    if not named or not (cells := _sample(table, column)):
        return False
    may_be_a_clock = role == "minutes" and unit is None and parts.isdisjoint(_LASTING)
    if may_be_a_clock and any(_TIME_OF_DAY.match(str(own)) for own in cells):
        return False
    return _holds_amounts(cells) or (not likeness.numeric and len(stem) <= 2)


def _has_word(part: str, words: frozenset[str]) -> bool:
    """German joins its words, as in Masthöhe, and Chinese has no spaces."""
    if part in words:
        return True
    joined = (
        "wert",
        "waarde",
        "zeit",
        "dauer",
        "tijd",
        "duur",
        "hohe",
        "hoehe",
        "hoogte",
        "height",
    )
    if part.endswith(joined) and not part.endswith(("rechtswert", "hochwert", "uhrzeit")):
        return any(part.endswith(word) for word in joined if word in words)
    return not part.isascii() and any(word > "\u1100" and word in part for word in words)


def _sample(table: Table, column: int) -> list[Any]:
    return list(islice((cell for cell in table.cells(column) if not is_blank(cell)), _SAMPLE))


def _holds_amounts(cells: Sequence[Any]) -> bool:
    """Mostly numbers, perhaps with units, or formulas that failed; and no dates."""
    texts = [str(cell) for cell in cells if not isinstance(cell, datetime.date | bool)]
    amounts = (re.match(r"\D{0,4}\d", text) and not _DATE.match(text) for text in texts)
    return 2 * (sum(map(bool, amounts)) + sum(map(is_error, cells))) >= len(cells) > 0
