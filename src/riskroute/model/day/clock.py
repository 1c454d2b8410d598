"""Times of day, as people write and read them."""

import datetime
import re

from riskroute.runtime.errors import InputError

DAY_MINUTES = 24 * 60
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:\s*[:.h]\s*(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?)?\s*"
    r"(?:(?P<half>[ap])\.?\s*m\.?|(?P<word>h|hrs|uhr))?(?:\s+\+(?P<days>\d))?"
)
_NAMED = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}


def clock_minutes(text: str) -> float | None:
    """After midnight, from 8:30, 08.30, 8h30, 2 pm, noon, 24:00 or 01:10 +1. Not from a bare 8."""
    text = text.strip().lower()
    found = _TIME.fullmatch(_NAMED.get(text.removeprefix("12").lstrip(), text))
    if not found or not (found["minute"] or found["half"] or found["word"]):
        return None
    hour, second = int(found["hour"]), float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    minutes = 60 * hour + int(found["minute"] or 0) + round(second) / 60
    return minutes + DAY_MINUTES * int(found["days"] or 0) if minutes <= DAY_MINUTES else None


def minute_of_day(given: object, what: str) -> int:
    """A whole minute. A bare number could be hours or minutes, and is refused."""
    if isinstance(given, datetime.time) and given.tzinfo is None:
        return 60 * given.hour + given.minute
    minutes = clock_minutes(given) if isinstance(given, str) else None
    if minutes is not None and minutes < DAY_MINUTES and minutes == int(minutes):
        return int(minutes)
    raise InputError(f'{what} must be a time of day such as "07:30", not {str(given)[:40]!r}')


def clock_time(given: object, what: str) -> str:
    return clock_words(minute_of_day(given, what))


def day_clock(day_starts: str, minute: float) -> str:
    """A minute of the working day on the clock, with seconds if it has any."""
    whole = round(60 * minute) % 60 == 0
    return clock_words(minute_of_day(day_starts, "day_starts") + minute, seconds=not whole)


def clock_words(minutes: float, seconds: bool = False) -> str:
    """Minutes after midnight, as 14:05 or 14:05:30, and on a later date as 01:10 +1."""
    whole, second = divmod(round(60 * minutes), 60) if seconds else (round(minutes), 0)
    days, minute = divmod(whole, DAY_MINUTES)
    text = f"{minute // 60:02}:{minute % 60:02}" + f":{second:02}" * seconds
    return text + f" +{days}" * (days > 0)
