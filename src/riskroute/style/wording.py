"""Numbers and names as people read them."""

import math
import re
import unicodedata
from collections.abc import Iterable

COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ")  # noqa: SIM905


def amount(value: float) -> str:
    """About five significant digits, with thousands separators and no needless exponent."""
    if 1e4 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.5g}"


def rounded_down(value: float) -> float:
    """To three digits, for advice that must hold as typed."""
    scale = 10.0 ** (2 - math.floor(math.log10(abs(value))))
    return math.floor(value * scale) / scale


def rounded_up(value: float) -> float:
    return -rounded_down(-value)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def spans(numbers: Iterable[int]) -> str:
    """In their own order, with those that count up or down by one as a range."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and abs(number - runs[-1][-1]) == 1 and number not in runs[-1][-2:]:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}" + f"\N{EN DASH}{run[-1]}" * (len(run) > 1) for run in runs)


def hectare_words(hectares: float) -> str:
    """To a tenth, or finer for a plot; without the unit."""
    if 0 < hectares < 0.01:
        return "<0.01"
    return (
        f"{hectares:,.{2 if hectares < 9.995 else 1 if hectares < 999.95 else 0}f}"
        if hectares
        else "0"
    )


def share_words(share: float) -> str:
    """Of ground: never rounded to all of it or none, but for slivers under a two-thousandth."""
    if min(share, 1 - share) < 5e-4:
        return "0%" if share < 0.5 else "100%"
    return f"{share:.1%}" if min(share, 1 - share) < 0.01 else f"{share:.0%}"


def slug(name: str) -> str:
    """As much of a name as any file system takes; perhaps nothing."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub("[^a-z0-9]+", "-", letters.lower())[:30].strip("-")


def wind_words(speed_ms: float, from_deg: float) -> str:
    point = COMPASS[round(from_deg / 360 * len(COMPASS)) % len(COMPASS)]
    return f"{speed_ms:.3g} m/s from {from_deg:.4g} degrees ({point})"


def battery_words(share: float) -> str:
    """Rounded up, as a pilot would want it."""
    return f"{math.ceil(round(100 * share, 6)):,}%"
