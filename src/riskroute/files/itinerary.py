"""A plan's days in words, alike on the report, the field sheet and the exports."""

import math

from riskroute.model.day.clock import clock_words, minute_of_day
from riskroute.model.day.separation import VERTICAL_M
from riskroute.model.day.timetable import ROUNDING_MIN, Day, Stop
from riskroute.model.plan import Plan


class Itinerary:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.dawn = minute_of_day(plan.problem.day_starts, "day_starts")
        self.drives = plan.days if plan.problem.crew.launch_points else ()
        self.last_day = max((day.day for day in plan.days), default=1)
        self._bases = {base.name: base for base in plan.problem.bases}

    def clock(self, minute: float) -> str:
        """Rounded up, so that no crew leaves before its last landing."""
        return clock_words(self.dawn + math.ceil(minute - ROUNDING_MIN))

    def takeoff(self, minute: float) -> str:
        """Rounded down, so that no one is late for it."""
        return clock_words(self.dawn + math.floor(round(minute, 2)))

    def title(self, day: Day) -> str:
        return f"Day {day.day}" + f", crew of {day.base}" * (len(self._bases) > 1)

    def round_trip(self, day: Day) -> list[Stop]:
        """The stops, between the base as it is left and the base again."""
        base = self._bases[day.base]
        out, back = (Stop(base.name, base.at, minute, minute, ()) for minute in (0.0, day.minutes))
        return [out, *day.stops, back]

    def position(self, at: tuple[float, float]) -> str:
        if self.plan.problem.geographic:
            return f"{at[0]:.5f}, {at[1]:.5f}"
        return f"{at[0]:.7g}, {at[1]:.7g} km"

    def finish(self) -> str:
        """When the last crew is done. The plan must have days."""
        minutes = max(day.minutes for day in self.plan.days if day.day == self.last_day)
        return self.clock(minutes) + f" on day {self.last_day}" * (self.last_day > 1)


def exact_clock(plan: Plan, minute: float) -> str:
    """To the second, since take-offs may be only seconds apart."""
    return clock_words(minute_of_day(plan.problem.day_starts, "day_starts") + minute, seconds=True)


def duration_words(minutes: float) -> str:
    hours, rest = divmod(math.ceil(minutes - ROUNDING_MIN), 60)
    return f"{hours:,} h {rest:02} min" if hours else f"{rest} min"


def separation_words(plan: Plan) -> list[str]:
    """Nothing, for a drone that flies alone."""
    metres, high = plan.problem.separation_m, [own.altitude_m is not None for own in plan.routes]
    if plan.drones_used < 2:
        return []
    if not (plan.days and metres and any(high)) or plan.problem.matrices is not None:
        return ["Separation between drones is not checked."]
    return [
        f"Drones are checked to stay {metres:g} m apart, or over {VERTICAL_M:g} m in height, but "
        "only at the timetable's take-off times and the planned speeds: watch them all the same."
        + " Flights with no height are not checked."
        * (not all(high))
    ]
