"""Which routes of an earlier plan brought their data home."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from riskroute.model.fleet import DroneType
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted, spans

_ITEM = re.compile(
    r"(?:(days?)|routes?|flights?|#)? ?(\d{1,9})(?: ?(?:-|to|\.\.) ?(?:day ?)?(\d{1,9}))?[ ,;]*"
)


class Outcome(NamedTuple):
    """What the user says of a plan, and the fleet of today."""

    flown: Sequence[str] | None = None  # None if all was
    lost: Sequence[str] = ()
    drones: Sequence[DroneType] = ()


def delivered(plan: Mapping[str, Any], outcome: Outcome, source: str) -> list[int]:
    """Rows of the plan's routes, which go by their numbers from 1."""
    routes = plan["routes"]
    days = [route.get("day", 1) for route in routes]
    lost, lost_days = _marked(outcome.lost, "--lost", days, source)
    if lost_days:
        raise InputError(
            "--lost takes the numbers of the routes on which a drone was lost, not days"
        )
    if outcome.flown is None:
        named, by_day = set[int](), set(range(len(routes)))
        if len({*days}) > 1:
            warn(
                f"all {len({*days})} days of {source} count as flown; if only some were, say "
                "which, as in --flown day1"
            )
    else:
        named, by_day = _marked(outcome.flown, "--flown", days, source)
    drones = [(own.get("drone_type"), own.get("drone", -row)) for row, own in enumerate(routes)]
    grounded = {
        later
        for row in lost
        for later in by_day - named - lost
        if later > row and (days[later], drones[later]) == (days[row], drones[row])
    }
    if grounded:
        numbers = spans(row + 1 for row in sorted(grounded))
        warn(
            f"{source}: a lost drone was to fly route{'s' * (len(grounded) > 1)} {numbers} later "
            "that day; that counts as not flown, unless --flown gives the numbers"
        )
    _doubt_fleet(plan, Counter(name for name, _ in {drones[row] for row in lost}), outcome.drones)
    return sorted((named | by_day) - lost - grounded)


def _marked(texts: Sequence[str], flag: str, days: list[int], source: str) -> tuple[set[int], ...]:
    """The rows that are named by their numbers, and those that are by their days."""
    named, by_day = set[int](), set[int]()
    for given in texts:
        text = " ".join(re.sub("[\u2010-\u2015]", "-", str(given)).lower().split())
        at = len(text) if text in ("none", "all") else 0
        by_day.update(range(len(days)) if text == "all" else ())
        while at < len(text) or not text:
            if not (item := _ITEM.match(text, at)) or int(item[2]) > int(item[3] or item[2]):
                days_too = ", or days, as in day1" * (flag == "--flown")
                raise InputError(
                    f"{flag} takes route numbers, as in 1-6,9{days_too}, not {given!r:.40}"
                )
            first, last, at = int(item[2]), int(item[3] or item[2]), item.end()
            noun, most = ("day", max(days, default=0)) if item[1] else ("route", len(days))
            if first < 1 or last > most:
                raise InputError(
                    f"{flag}: {source} has {counted(most, noun)}, counted from 1, and no {noun} "
                    f"{last if first else first}"
                )
            if item[1]:
                by_day.update(row for row, day in enumerate(days) if first <= day <= last)
                if re.fullmatch(r"[\d ,;-]+", text[at:]):
                    raise InputError(
                        f"{flag}: in {given!r:.40} the later numbers could be days or routes; "
                        "write day1,day3 for days, or day1,route9"
                    )
            else:
                named.update(range(first - 1, last))
    return named, by_day


def _doubt_fleet(plan: Mapping[str, Any], lost: Counter[Any], today: Sequence[DroneType]) -> None:
    earlier = {
        own.get("name"): own.get("count") for own in plan.get("problem", {}).get("drones", ())
    }
    for drone in today:
        then, gone = earlier.get(drone.name), lost[drone.name]
        if gone and drone.count is not None and then is not None and drone.count > then - gone:
            whose = f" of type {drone.name!r}" * (len(today) > 1)
            fix = "set its count to" if whose else "give --drones"
            fix = f"{fix} {then - gone}" if whose or then > gone else "none is left to fly"
            warn(
                f"the fleet is {counted(gone, 'drone')}{whose} short, but is planned with "
                f"{drone.count}; unless you have a spare, {fix}"
            )
