"""A flight to one site alone."""

from functools import partial
from typing import NamedTuple

import numpy as np

from riskroute.flight.launching import nearest_takeoffs, sees, usable_launch_points
from riskroute.flight.link import sends
from riskroute.flight.segment import (
    Segment,
    call_at,
    join,
    takeoff_and_landing,
    visit,
)
from riskroute.flight.tasks import has_sensor, tasks_of
from riskroute.flight.value import (
    expected_cost,
    fits_battery,
    loss_chance,
)
from riskroute.flight.windows import ON_TIME, arrival_windows
from riskroute.legs.choose import legs_for
from riskroute.legs.profile import Profile
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.day.timetable import longest_day
from riskroute.model.problem import Problem


class Solo(NamedTuple):
    """A flight to each site alone, for one drone type."""

    km: Floats  # infinite where no legs lead there and back
    minutes: Floats
    survival: Floats
    delivery: Floats  # the chance that its data is safe, which a radio link raises
    cost: Floats
    has_sensor: Bools
    in_range: Bools
    safe_enough: Bools
    drone_type: Ints
    takeoff: Ints
    in_sight: Bools
    release: Floats  # its time window allows a take-off from here
    due: Floats  # to here
    in_time: Bools  # from the start of a day, and down again by its end

    @property
    def allowed(self) -> Bools:
        return self.has_sensor & self.in_sight & self.in_range & self.safe_enough & self.in_time


def solo(problem: Problem, drone_type: int, rows: Ints, takeoffs: Ints | None = None) -> Solo:
    """From the nearest take-off. On the safest legs, or the shortest if those are out of range."""
    legs, tasks = legs_for(problem), tasks_of(problem)[rows]
    starts = nearest_takeoffs(problem, drone_type, rows) if takeoffs is None else takeoffs
    ends = starts if problem.crew.launch_points else problem.type_ends[drone_type][1]
    usable = not problem.crew.launch_points or len(usable_launch_points(problem)) > 0

    def by_way_of(profile: Profile, entries: Ints) -> Segment:
        there, back = legs.flown(profile, starts, entries), legs.flown(profile, entries, ends)
        flight = join(takeoff_and_landing(profile), call_at(profile, there, visit(tasks, 0), back))
        spared = back.hazard * sends(problem, profile, starts, entries) if problem.has_link else 0
        # As of data that is worth 1.
        return flight._replace(worth=np.exp(np.minimum(spared - flight.hazard, 0)))

    def alone(profile: Profile) -> Segment:
        one, *others = (by_way_of(profile, entries) for entries in ways_in(problem, rows))
        for other in others:
            fits, rival_fits = fits_battery(profile, one), fits_battery(profile, other)
            kept = np.where(fits == rival_fits, _as_safe(one, other), fits)
            one = Segment._make(map(partial(np.where, kept), one, other))
        return one

    profile, *shorter = legs.profiles(drone_type)
    flight = alone(profile)
    if shorter:
        fits = fits_battery(profile, flight)
        flight = Segment._make(map(partial(np.where, fits), flight, alone(shorter[0])))
    opens, due, in_time = _take_offs(problem, profile, rows, starts, flight.minutes)
    return Solo(
        np.where(flight.range_km < profile.missing_km, flight.km, np.inf),
        flight.minutes,
        np.exp(-flight.hazard),
        flight.worth,
        expected_cost(profile, flight, loss_chance(flight)),
        has_sensor(problem, drone_type)[rows],
        fits_battery(profile, flight) & (profile.max_sites > 0 and usable),
        flight.hazard <= profile.max_hazard,
        np.full(len(rows), drone_type),
        starts,
        sees(problem, drone_type, starts, rows),
        opens,
        due,
        in_time,
    )


def _take_offs(
    problem: Problem, profile: Profile, rows: Ints, starts: Ints, minutes: Floats
) -> tuple[Floats, Floats, Bools]:
    """`release`, `due` and `in_time`. For a part, they hold either way round."""
    if not problem.has_windows:
        return np.zeros(len(rows)), np.full(len(rows), np.inf), np.ones(len(rows), bool)
    earliest, latest = (column[rows] for column in arrival_windows(problem))
    ways = [legs_for(problem).flown(profile, starts, own).minutes for own in ways_in(problem, rows)]
    due = latest - profile.climb_minutes - np.max(ways, axis=0)
    opens = np.maximum(earliest - profile.climb_minutes - np.min(ways, axis=0), 0.0)
    in_day = (opens == 0) | (opens + minutes <= longest_day(problem))
    return np.minimum(opens, due), due, (due >= -ON_TIME) & in_day


def _as_safe(one: Segment, other: Segment) -> Bools:
    """For the data first, and then for the drone."""
    return np.where(one.worth == other.worth, one.hazard <= other.hazard, one.worth > other.worth)


def ways_in(problem: Problem, rows: Ints) -> list[Ints]:
    return [rows, problem.other_ends[rows]] if problem.parts else [rows]
