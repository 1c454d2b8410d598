"""Flags whose values people type in more ways than a bare number."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from riskroute.runtime.errors import InputError
from riskroute.style.wording import COMPASS

_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)"
_RANGE = re.compile(rf"({_NUMBER})(?: *\.\.+ *({_NUMBER})(?: *: *({_NUMBER}))?)?")
_LONGEST_RANGE = 80
_KMH, _KNOT = 1 / 3.6, 1852 / 3600
_SPEEDS_MS = {"m/s": 1.0, "ms": 1.0, "mps": 1.0, "mph": 0.44704, "km/h": _KMH, "kmh": _KMH}
_SPEEDS_MS |= {"kph": _KMH} | dict.fromkeys(("kt", "kts", "kn", "knot", "knots"), _KNOT)
_WIND = re.compile(
    rf"({_NUMBER}) ?({'|'.join(_SPEEDS_MS)})?"
    rf"(?:(?: ?[,;@] ?| )(?:from )?(?:({_NUMBER}) ?(?:°|deg|degrees)?|([a-z -]+)))?"
)


def parse_wind(text: str) -> tuple[float, float]:
    found = _WIND.fullmatch(" ".join(text.lower().strip("()[] ").split()))
    speed, unit, degrees, words = found.groups("") if found else ("",) * 4
    point = re.sub(r"orth|outh|ast|est|[ -]", "", words).upper()
    if not found or (words and point not in COMPASS):
        raise InputError(
            "--wind takes a speed and the direction that it blows from, "
            f"as in 6,270 (m/s, degrees) or 12kt,SW, not {text!r:.40}"
        )
    if float(speed) and not (degrees or words):
        raise InputError(
            "--wind needs the direction that it blows from too, as that decides which way to fly: "
            f"--wind {speed}{unit},270 is a wind from the west"
        )
    bearing = COMPASS.index(point) * 360 / len(COMPASS) if words else float(degrees or 0)
    return float(speed) * _SPEEDS_MS.get(unit, 1.0), bearing


def parse_share(flag: str, usual: int, text: str) -> tuple[float]:
    try:
        return (float(text.strip().removesuffix("%")) / (100 if "%" in text else 1),)
    except ValueError:
        raise InputError(
            f"{flag} takes a share, as in {usual / 100:g} or {usual}%, not {text!r:.40}"
        ) from None


def parse_gsd(text: str) -> tuple[float]:
    found = re.fullmatch(rf"({_NUMBER}) ?(?:(cm|mm|in)(?:/px|/pixel)?)?", text.strip().lower())
    if not found:
        raise InputError(
            f"--gsd takes a pixel's size, as in 2.5 (cm), 8mm or 1in, not {text!r:.40}"
        )
    return (float(found[1]) * {"mm": 0.1, "in": 2.54}.get(found[2], 1.0),)


def parse_values(text: str, most: int) -> list[float]:
    """Numbers and ranges with commas between them. Decimals keep 0.1..0.3:0.1 exact."""
    values: list[float] = []
    for item in text.lower().split(","):
        item = item.strip()
        found = _RANGE.fullmatch(item) if len(item) <= _LONGEST_RANGE else None
        if item != "inf" and not found:
            raise InputError(
                "--vary takes values as 1..8, 10..40:5 (in steps of 5) or 1,2,5, with no units; "
                f"{item!r:.40} is none of these"
            )
        if re.match(r"0\d\d", item):
            raise InputError(f"--vary {text:.40}: commas part the values; write 1,000 as 1000")
        if not found or found[2] is None:
            values.append(float(item))
            continue
        first, last, step = (Decimal(own) for own in found.groups("1"))
        if last < first:
            raise InputError(f"--vary {item:.40}: a range starts with its lower end")
        if step <= 0:
            raise InputError(f"--vary {item:.40}: the step must be above 0")
        if found[3] is None and (last - first) != int(last - first):
            raise InputError(f"--vary {item:.40}: steps of 1 miss its end; add a step, as in :0.1")
        if (count := int((last - first) / step) + 1) > most:
            raise InputError(
                f"--vary {item:.40} makes {count:,} values, and the limit is {most}; "
                "take larger steps, as in 0..5000:500"
            )
        values += [float(first + step * number) for number in range(count)]
    return values


# Each gives a value for every field that shares the flag.
PARSERS: dict[str, Callable[[str], tuple[float, ...]]] = {
    "--wind": parse_wind,
    "--reserve": partial(parse_share, "--reserve", 20),
    "--front-overlap": partial(parse_share, "--front-overlap", 75),
    "--side-overlap": partial(parse_share, "--side-overlap", 65),
    "--gsd": parse_gsd,
}
