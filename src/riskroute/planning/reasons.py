"""Says why each site was skipped."""

import numpy as np

from riskroute.flight.launching import usable_launch_points
from riskroute.flight.prospects import Prospects
from riskroute.flight.room import Room, idle_chance
from riskroute.flight.solo import Solo, solo
from riskroute.geo.distance import distance_km
from riskroute.legs.choose import legs_for
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.problem import Problem, Skipped
from riskroute.planning.window_notes import why_untimely, window_words
from riskroute.style.wording import amount

KINDS = {
    "out_of_range": "out of range",
    "not_worth": "not worth the risk",
    "no_drone": "no drone left",
    "no_time": "no time left",
    "time_window": "outside its time window",
    "no_sensor": "no drone has the sensor",
    "too_risky": "below the survival floor",
    "no_fly": "cut off by a no-fly zone",
    "no_path": "no leg leads there and back",
    "wind": "too much wind",
    "no_terrain": "no terrain data",
    "missed": "would add value",
    "no_position": "no position",
    "done": "already collected",
}


def skipped_sites(prospects: Prospects) -> list[Skipped]:
    plan, problem = prospects.plan, prospects.problem
    rows = np.flatnonzero(prospects.visits == 0)
    if not len(rows):
        return []
    fleet = [row for row, drone in enumerate(problem.drones) if drone.count != 0]
    fleet = [row for row in fleet if not problem.stays_down(problem.drones[row])] or fleet
    alone, possible, any_pays = _closest_solo(problem, fleet or [0], rows)
    gains = np.maximum(prospects.own_flight(rows), prospects.detour(rows))
    all_busy = not any(idle_chance(plan, drone_type) for drone_type in fleet)
    lone_days = _lone_days(prospects.room, alone)
    any_pays &= problem.sites.values[rows] > lone_days * problem.crew.hour_cost / 60
    limit, skipped = problem.day_minutes, []
    for at, (row, gain) in enumerate(zip(rows.tolist(), gains.tolist(), strict=True)):
        windowed = problem.has_windows and problem.sites.has_window[row] and gain == -np.inf
        own = Solo(*(column[at] for column in alone)) if windowed or not possible[at] else alone
        if gain == -np.inf and not possible[at]:
            kind, detail = _obstacle(problem, row, own)
        elif windowed and (untimely := why_untimely(problem, row, own)):
            kind, detail = "time_window", untimely
        elif gain > 1e-6 * problem.sites.values[row] > 0:
            kind, detail = "missed", f"adding it would gain {amount(gain)}"
        elif gain == -np.inf and limit is not None and lone_days[at] > limit:
            kind = "no_time"
            detail = f"a day for it alone takes {lone_days[at]:.4g} min, and a day has {limit:g}"
        elif windowed:
            kind = "no_drone" if all_busy else "no_time"
            detail = f"no flight has room for it in its time window, {window_words(problem, row)}"
        elif gain == -np.inf and problem.has_windows and not all_busy:
            kind, detail = "no_time", "there is no room for it between the time windows of the rest"
        elif gain == -np.inf and limit is not None and not all_busy:
            kind, detail = "no_time", f"no day of {limit:g} min has room for it"
        elif gain == -np.inf:
            kind, detail = "no_drone", "every drone that could go is busy, with no room for it"
        elif gain > 0 and problem.sites.values[row] > 0:
            kind, detail = "not_worth", "adding it would gain less than a millionth of its value"
        elif any_pays[at] or (all_busy and problem.sites.required[row]):
            kind, detail = "no_drone", f"the best way to add it loses {amount(max(-gain, 0))}"
        elif problem.sites.values[row] == 0:
            kind, detail = "not_worth", "its value is 0"
        else:
            kind, detail = "not_worth", f"the best way to add it loses {amount(max(-gain, 0))}"
        if problem.crew.hour_cost and "loses" in detail:
            detail += ", with the crew's time"
        skipped.append(Skipped(problem.sites.ids[row], f"{KINDS[kind]}: {detail}", kind))
    return skipped


def _lone_days(room: Room, alone: Solo) -> Floats:
    minutes = np.array(alone.minutes, float)
    for drone_type in np.unique(alone.drone_type).tolist() if room.problem.plans_days else ():
        own = alone.drone_type == drone_type
        minutes[own] += room.lone_day(drone_type, alone.takeoff[own])
    return minutes


def _closest_solo(problem: Problem, fleet: list[int], rows: Ints) -> tuple[Solo, Bools, Bools]:
    """For each site, the lone flight that passes most checks; whether it may fly; if any pays."""
    closest, passed, pays = None, np.full(len(rows), -1), np.zeros(len(rows), dtype=bool)
    for drone_type in fleet:
        alone = solo(problem, drone_type, rows)
        checks = alone.has_sensor * (
            1 + (alone.in_range & alone.in_sight) * (1 + alone.safe_enough)
        )
        nearer = checks > passed
        if closest is not None:
            # Of two that could fly there, the sooner has the better chance of a time window.
            timed = (checks == 3) & (alone.due != closest.due)
            better = np.where(timed, alone.due > closest.due, alone.km < closest.km)
            nearer |= (checks == passed) & better
        closest = Solo(*map(np.where, [nearer] * len(alone), alone, closest or alone))
        passed = np.maximum(passed, checks)
        pays |= alone.allowed & (alone.delivery * problem.sites.values[rows] > alone.cost)
    assert closest is not None
    return closest, closest._replace(in_time=np.True_).allowed, pays  # type: ignore[arg-type]


def _obstacle(problem: Problem, row: int, alone: Solo) -> tuple[str, str]:
    if not alone.has_sensor:
        return "no_sensor", f"it needs {problem.sites.sensors[row]!r}"
    drone = problem.drones[int(alone.drone_type)]
    legs, drives, takeoff = legs_for(problem), problem.crew.launch_points, int(alone.takeoff)
    if drives and not len(usable_launch_points(problem)):
        return "no_fly", "every launch point is in a zone, at something tall or off the terrain"
    no_leg = bool(np.isinf(alone.km))
    if not alone.in_range and (
        barrier := legs.barrier(int(alone.drone_type), takeoff, row, no_leg)
    ):
        return barrier
    start = (
        f"launch point {drives[takeoff - problem.first_launch].name!r}" if drives else "the base"
    )
    if not np.isfinite(alone.km):
        if problem.matrices is not None:
            return "no_path", "the matrices have no direct leg from or to a base"
        obstruction = legs.obstruction(row)
        cut_off = f"out of reach of every {'launch point' if drives else 'base'} that can serve it"
        return "no_fly", f"it is {obstruction or cut_off}"
    if not alone.in_sight:
        km = float(distance_km(problem.places[takeoff], problem.places[row], problem.geographic))
        beyond = (
            f"it is {km:.4g} km from" if km > (drone.radius_km or 0) else "its path strays from"
        )
        return "out_of_range", f"{beyond} {start}, and the radius is {drone.radius_km:g} km"
    if not alone.in_range:
        timed = any(drone.endurance_min is not None for drone in problem.drones)
        time = f" and {float(alone.minutes):.4g} min" if timed else ""
        wind, kept = problem.weather.wind_ms, drone.reserve_share
        time += f" in a wind of {wind:g} m/s" if wind else ""
        time += f", and {100 * kept:g}% of the battery is kept in reserve" if kept else ""
        whence = f" from {start}" if drives else ""
        return "out_of_range", f"a flight to it alone{whence} takes {float(alone.km):.5g} km{time}"
    return "too_risky", f"a flight to it alone survives with chance {float(alone.survival):.4g}"
