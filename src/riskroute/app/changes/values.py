"""What was typed into a form, as a scenario would hold it."""

import math
import re
import unicodedata
from typing import Any

from riskroute.model.fields import POINT, Field
from riskroute.read.scenario import read_value
from riskroute.runtime.errors import InputError

LONGEST_TEXT = 20_000
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|inf")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def is_blank(value: Any) -> bool:
    return value is None or value == [] or (isinstance(value, str) and not value.strip())


def typed(field: Field, value: Any, what: str) -> Any:
    """Checked as the scenario's reader would. It stays JSON, so infinity is a word."""
    if len(repr(value)) > LONGEST_TEXT:
        raise InputError(f"{what} is longer than the limit of {LONGEST_TEXT:,} characters")
    if field.many:
        values = value if isinstance(value, list) else [value]
        return [typed(field._replace(many=False), own, what) for own in values]
    if field.kind is POINT and isinstance(value, list):
        value = [number(own, what) for own in value]
    elif field.kind.type in (int, float):
        value = number(value, what, field.kind.unit, is_share=field.kind.type is float)
    checked = read_value(field, value, what, "")
    if isinstance(checked, float):
        return "inf" if math.isinf(checked) else checked
    if isinstance(checked, str | int):
        return checked
    if isinstance(value, dict) and not all(
        type(own) in (str, int, float) for own in value.values()
    ):
        raise InputError(f"{what} must hold only numbers and text")
    return value


def number(value: Any, what: str, unit: str = "", is_share: bool = False) -> Any:
    """Text that is no number stays text, for the field's own check to name."""
    if not isinstance(value, str):
        return value
    text = unicodedata.normalize("NFKC", value).replace("\N{MINUS SIGN}", "-").strip().lower()
    percent = is_share and not unit and text.endswith("%")
    text = text.removesuffix("%" if percent else unit).strip()
    text = re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", text)
    if _MAYBE_THOUSANDS.fullmatch(text):
        whole, point = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{what}: {text} can be read in two ways; write {whole} or {point}")
    if not _NUMBER.fullmatch(text):
        return value
    found = float(text.replace(",", "."))
    return float(f"{found / 100:.12g}") if percent else found
