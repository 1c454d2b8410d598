"""A segment sums up consecutive legs and tasks. Two join in constant time.

This is the scheme of Vidal, Crainic, Gendreau and Prins's unified search (2014). A whole flight is
its take-off and landing joined with its legs and tasks.
"""

from typing import Annotated, Any, NamedTuple

from riskroute.legs.leg import Leg
from riskroute.legs.profile import Profile
from riskroute.runtime.formulas import Amount, formula


class Segment(NamedTuple):
    km: Amount
    minutes: Amount
    range_km: Amount  # used up
    hazard: Amount
    cost: Amount  # paid whether or not the drone returns
    worth: Amount  # of the data collected
    visits: Annotated[Any, "i8"]


class Task(NamedTuple):
    """What happens at a stop."""

    value: Amount
    minutes: Amount
    hazard: Amount


@formula
def nothing() -> Segment:
    return Segment(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0)


@formula
def takeoff_and_landing(profile: Profile) -> Segment:
    minutes = profile.flight_minutes
    return Segment(0.0, minutes, 0.0, profile.flight_hazard, profile.flight_cost, 0.0, 0)


@formula
def travel(profile: Profile, leg: Leg) -> Segment:
    cost = profile.km_cost * leg.km + profile.minute_cost * leg.minutes
    return Segment(leg.km, leg.minutes, leg.range_km, leg.hazard, cost, 0.0, 0)


@formula
def visit(task: Task, worth: Amount) -> Segment:
    """`worth` is the task's value, less what other flights are expected to deliver of it."""
    return Segment(0.0, task.minutes, 0.0, task.hazard, 0.0, worth, 1)


@formula
def join(first: Segment, second: Segment) -> Segment:
    return Segment(
        first.km + second.km,
        first.minutes + second.minutes,
        first.range_km + second.range_km,
        first.hazard + second.hazard,
        first.cost + second.cost,
        first.worth + second.worth,
        first.visits + second.visits,
    )


@formula
def without(whole: Segment, part: Segment) -> Segment:
    return Segment(
        whole.km - part.km,
        whole.minutes - part.minutes,
        whole.range_km - part.range_km,
        whole.hazard - part.hazard,
        whole.cost - part.cost,
        whole.worth - part.worth,
        whole.visits - part.visits,
    )


@formula
def call_at(profile: Profile, there: Leg, stop: Segment, onward: Leg) -> Segment:
    """A stop with the legs to and from it."""
    return join(join(travel(profile, there), stop), travel(profile, onward))


@formula
def store(record: Any, segment: Segment) -> None:
    """Write into a record that extends `Segment`."""
    record.km, record.minutes, record.range_km = segment.km, segment.minutes, segment.range_km
    record.hazard, record.cost = segment.hazard, segment.cost
    record.worth, record.visits = segment.worth, segment.visits
