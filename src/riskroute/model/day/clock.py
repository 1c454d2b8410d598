"""Times of day, as people write and read them."""

import datetime
import re

from riskroute.runtime.errors import InputError

DAY_MINUTES = 24 * 60
_TIME = re.compile(r"(\d\d?)(?:\s*[:.h]\s*(\d\d)(?::00)?)?\s*(?:([ap])\.?\s*m\.?|(h))?", re.I)


def minute_of_day(given: object, what: str) -> int:
    """From 8:30, 08.30, 8h30 or 2 pm. A bare number could be hours or minutes, and is refused."""
    if isinstance(given, datetime.time) and given.tzinfo is None:
        return 60 * given.hour + given.minute
    found = _TIME.fullmatch(given.strip()) if isinstance(given, str) else None
    if found and any(found.groups()[1:]):
        hour, minute, half = int(found[1]), int(found[2] or 0), (found[3] or "").lower()
        if minute < 60 and (1 <= hour <= 12 if half else hour < 24):
            return 60 * (hour % 12 + 12 * (half == "p") if half else hour) + minute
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
