"""What a pilot should know before flying a plan."""

from collections.abc import Iterator

from riskroute.model.drone_models import MODELS
from riskroute.model.mission import USUAL_CEILING_M
from riskroute.model.plan import Plan, mission_of

# Few multirotors stay up half as long.
IMPLAUSIBLE_MINUTES = 120


def flying_notes(plan: Plan) -> Iterator[str]:
    problem, routes = plan.problem, list(enumerate(plan.routes, 1))
    for drone in filter(problem.stays_down, problem.drones):
        yield (
            f"Drone type {drone.name!r} stays down: the wind of {problem.weather.wind_ms:g} m/s is "
            f"above its limit of {drone.max_wind_ms:g} m/s."
        )
    for model in dict.fromkeys(filter(None, (drone.model for drone in problem.drones))):
        yield (
            f"The figures for the {MODELS[model].title} are cautious readings of the maker's: "
            "check them against your own drone and batteries."
        )
    heights = {n: mission.highest_m for n, route in routes if (mission := mission_of(route))}
    if high := [number for number, metres in heights.items() if metres > USUAL_CEILING_M + 1e-3]:
        yield (
            f"Warning: {flights_named(high)} must rise to {max(heights.values()):.0f} m above the "
            f"ground; {USUAL_CEILING_M:g} m is the legal ceiling in many countries."
        )
    if not problem.geographic or problem.matrices is not None:
        return  # nobody will fly it as it stands
    unlimited = {n: route.minutes for n, route in routes if route.battery_used is None}
    if endless := endless_flights(unlimited):
        yield f"Warning: {endless}."
    if any(route.altitude_m is None and route.battery_used for _, route in routes):
        yield (
            "These minutes leave out take-off, braking and landing, so real flights last longer "
            "and may outlast the battery. Planning with --altitude avoids that."
        )


def endless_flights(minutes: dict[int, float]) -> str | None:
    """A warning, given the minutes by number of the flights that have no range or endurance."""
    if long := [number for number, own in minutes.items() if own > IMPLAUSIBLE_MINUTES]:
        return (
            f"{flights_named(long)} would last up to {max(minutes.values()):,.0f} minutes, "
            "as nothing limits a flight. Plan with --endurance, --range or --drone"
        )
    return None


def flights_named(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 8:,} more" if len(numbers) > 8 else ""
    return f"flight{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"
