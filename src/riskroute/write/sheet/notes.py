"""What a crew must know to fly a day as its sheet has it."""

from collections.abc import Iterator, Sequence

from riskroute.files.itinerary import duration_words, separation_words
from riskroute.files.windows import timed_visits
from riskroute.model.day.timetable import ROUNDING_MIN, Day
from riskroute.model.plan import Plan
from riskroute.style.wording import counted, wind_words
from riskroute.write.track import Track

NO_CLOCK = (
    "A mission has no clock: its waits are fixed, so it meets its time windows only from the "
    "take-off time given. Real flights can run a few percent ahead of the plan, or behind it."
)


def alerts_of(plan: Plan) -> Iterator[str]:
    if plan.violations:
        rules = counted(len(plan.violations), "rule")
        yield f"Do not fly: this plan breaks {rules}, which `riskroute evaluate` lists."


def export_alerts(changes: Sequence[str], tracks: Sequence[Track]) -> list[str]:
    alerts = [f"{change[0].upper()}{change[1:]}." for change in changes]
    return alerts + [timer_words(track) for track in tracks if track.timer_s][:1]


def timer_words(track: Track) -> str:
    return f"Start the camera's Timed Shot, every {track.timer_s} s, on each flight with lines."


def export_notes(plan: Plan, timed: Plan) -> list[str]:
    pairs = zip(plan.routes, timed.routes, strict=True)
    if (most := max(late.end_min - route.end_min for route, late in pairs)) <= ROUNDING_MIN:
        return []
    return [f"Times are those of these files, up to {duration_words(most)} after the plan's."]


def notes_of(plan: Plan, day: Day) -> Iterator[str]:
    problem = plan.problem
    routes = [plan.routes[row] for stop in day.stops for row in stop.routes]
    types = {route.drone_type for route in routes}
    if any(route.altitude_m for route in routes):
        above = "the take-off point" if problem.terrain is None else "the ground"
        yield (
            f"Take off at the position given: each file starts there. Heights are above {above}, "
            "with the highest point in brackets where it differs."
        )
    if any(timed_visits(plan, route) for route in routes):
        yield NO_CLOCK
    yield from separation_words(plan)
    if problem.weather.wind_ms:
        wind = wind_words(problem.weather.wind_ms, problem.weather.wind_from_deg)
        yield f"Times and batteries are for a wind of {wind}."
    for drone, (start, end) in zip(problem.drones, problem.type_ends, strict=True):
        if drone.name in types and start != end:
            base = problem.bases[end - problem.first_base]
            yield f"Each {drone.name} lands at {base.name}, not where it took off."
    yield "A lost drone's later flights of the day are not flown: leave their boxes empty."
    yield "To plan what is left: --done PLAN.json --flown LIST --lost LIST, by flight numbers."
