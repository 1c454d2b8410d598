"""The checks that a problem's fields agree with each other."""

from collections import Counter
from typing import TYPE_CHECKING

from riskroute.model import checks
from riskroute.model.day.crew import MAX_LAUNCH_POINTS
from riskroute.model.surroundings import Terrain
from riskroute.runtime.errors import InputError

if TYPE_CHECKING:
    from riskroute.model.problem import Problem

HEIGHT_TOLERANCE_M = 0.01


def check_parts(problem: "Problem") -> None:
    if not problem.parts:
        return
    height_m = problem.survey.optics.height_m
    for drone in problem.drones:
        if abs((drone.altitude_m or 0.0) - height_m) > HEIGHT_TOLERANCE_M:
            raise InputError(
                f"the areas' lines are laid out for a height of {height_m:g} m, which drone "
                f"type {drone.name!r} does not have; read the areas again for another height"
            )
    for row, part in problem.parts.items():
        for point in part.path():
            checks.point(point, problem.geographic, f"part {part.id!r}")
        if tuple(problem.sites.positions[row]) != part.lines[0][0] or problem.sites.minutes[row]:
            raise InputError(f"site {part.id!r} must lie where its lines start, with no minutes")


def check_crew(problem: "Problem") -> None:
    crew = problem.crew
    crew.check_matrix(len(problem.bases))
    if problem.matrices is not None and (crew.launch_points or problem.has_radius):
        raise InputError("launch points and a radius need real positions, which matrices lack")
    if problem.matrices is not None and problem.has_link:
        raise InputError("a radio link needs real positions, which matrices lack")
    if not crew.launch_points:
        return
    check_names([own.name for own in crew.launch_points], "launch point", MAX_LAUNCH_POINTS)
    for own in crew.launch_points:
        checks.point(own.at, problem.geographic, f"launch point {own.name!r}")
    for drone, (start, end) in zip(problem.drones, problem.type_ends, strict=True):
        if start != end:
            raise InputError(
                f"drone type {drone.name!r} has lands_at, but with launch points every flight "
                "lands where it took off"
            )


def check_surroundings(problem: "Problem") -> None:
    for obstacle in problem.obstacles:
        checks.point(obstacle.at, problem.geographic, f"obstacle {obstacle.name!r}")
    if problem.matrices is not None and not problem.is_steady:
        raise InputError("a height or a wind needs real paths, which matrices do not give")
    if problem.terrain is None:
        return
    if not isinstance(problem.terrain, Terrain):
        raise InputError("terrain comes from read_problem(..., terrain=FILE)")
    check_can_follow_terrain(problem)


def check_matrices(problem: "Problem") -> None:
    from riskroute.model.matrices import Matrices

    if problem.matrices is None:
        return
    checks.instance(problem.matrices, Matrices, "matrices")
    if problem.risk.zones:
        raise InputError("zones cannot be combined with matrices, which already fix the legs")
    if len(problem.matrices.length_km) != len(problem.places):
        raise InputError(
            f"the matrices have {len(problem.matrices.length_km)} rows, but there are "
            f"{len(problem.bases)} bases and {len(problem.sites)} sites"
        )


def check_can_follow_terrain(problem: "Problem") -> None:
    level = [drone.name for drone in problem.drones if drone.altitude_m is None]
    if not problem.geographic:
        raise InputError("terrain needs sites on the Earth, and these are planar (x, y in km)")
    if level:
        whose = f" for drone type {level[0]!r}" if len(problem.drones) > 1 else ""
        raise InputError(f"terrain needs a height to follow it at{whose}; give --altitude")


def check_names(names: list[str], what: str, most: int) -> None:
    if not 1 <= len(names) <= most:
        raise InputError(f"a problem needs 1 to {most} {what}s, not {len(names)}")
    counts = Counter(name for name in names if isinstance(name, str))
    for name in names:
        if not isinstance(name, str) or not name:
            raise InputError(f"every {what} needs a name, not {name!r}")
        if counts[name] > 1:
            raise InputError(f"two {what}s are named {name!r}")
