"""Everything that a plan depends on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from riskroute.model import checks, consistency, fields
from riskroute.model.day.clock import clock_time
from riskroute.model.day.crew import Crew
from riskroute.model.fields import (
    FILE,
    METRES,
    MINUTES,
    PROBABILITY,
    REQUIRED,
    declare,
    detail,
    section,
    whole,
)
from riskroute.model.fleet import Base, DroneType
from riskroute.model.mapping.areas import Area, Part
from riskroute.model.mapping.survey import Survey
from riskroute.model.risk import DEFAULT_GLOBE_CLEARANCE_M, Risk
from riskroute.model.surroundings import Obstacle, Terrain, Weather
from riskroute.runtime.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from riskroute.model.arrays import Floats, Ints
    from riskroute.model.matrices import Matrices
    from riskroute.model.sites import Sites

MAX_VISITS = 10
MAX_DRONE_TYPES = 200
MAX_BASES = 200
MAX_DAYS = 365

_CLOCK = fields.Kind(str, "a time of day", clock_time)


@dataclass(frozen=True)
class Skipped:
    """A site that no route holds. `kind` is one stable word for programs, `reason` a sentence."""

    id: str
    reason: str
    kind: str


@dataclass(frozen=True, eq=False)
class Problem:
    """Sites, a fleet and the risks. Read-only: vary one with `dataclasses.replace`.

    With `matrices`, positions are only used for drawing. `left_out` lists records of the user's
    file that are not among the sites, such as rows without a position; plans repeat them.
    The parts of `areas` are among the sites, under their ids.
    """

    sites: "Sites" = declare(REQUIRED, FILE, "the file of sites")
    bases: Sequence[Base] = declare(REQUIRED, section(Base), "one section a base", many=True)
    drones: Sequence[DroneType] = declare(
        (DroneType(),), section(DroneType), "one section a drone type", many=True
    )
    risk: Risk = declare(Risk, section(Risk), "where and how drones are lost")
    _: KW_ONLY
    max_visits: int = declare(
        1,
        whole(1, MAX_VISITS),
        "most visits a site; above 1 allows backups",
        "--max-visits M",
        more_is="better",
    )
    min_survival: float = declare(
        0.0,
        PROBABILITY,
        "least chance of coming back from a flight",
        "--min-survival P",
        more_is="worse",
    )
    max_sites_per_flight: int | None = declare(
        None,
        whole(1),
        "limit on the sites of one flight",
        "--max-sites-per-flight N",
        more_is="better",
    )
    weather: Weather = declare(Weather, section(Weather), "the wind", since=2)
    terrain: Terrain | None = declare(
        None, FILE, "ground heights: GeoTIFF, .hgt or a folder of them", "--terrain FILE", since=2
    )
    obstacles: Sequence[Obstacle] = declare(
        (), section(Obstacle), "one section a tall thing that is no site", many=True, since=2
    )
    date: str | None = declare(
        None,
        fields.DATE,
        "the day of the flights; zones not in force then are left out",
        "--date YYYY-MM-DD",
        since=2,
        shapes_flights=False,
    )
    survey: Survey = declare(Survey, section(Survey), "how areas are photographed", since=2)
    day_minutes: float | None = declare(
        None,
        MINUTES,
        "limit on a day, until the crew is back",
        "--day-minutes T",
        since=2,
        more_is="better",
    )
    days: int = declare(
        1,
        whole(1, MAX_DAYS),
        "most days, each with the whole fleet and all its batteries",
        "--days N",
        since=2,
        more_is="better",
    )
    day_starts: str = detail(
        "08:00", _CLOCK, "when a day begins", "--day-starts HH:MM", unset="08:00"
    )
    separation_m: float = detail(
        30.0, METRES, "least distance between drones at one height", "--separation M"
    )
    crew: Crew = declare(Crew, section(Crew), "driving between launch points", since=2)
    areas: Sequence[Area] = ()
    matrices: "Matrices | None" = None
    left_out: Sequence[Skipped] = ()

    def __post_init__(self) -> None:
        from riskroute.model.sites import Sites

        checks.instance(self.sites, Sites, "sites")
        fields.check_fields(self)
        object.__setattr__(self, "left_out", checks.instances(self.left_out, Skipped, "left_out"))
        consistency.check_names([base.name for base in self.bases], "base", MAX_BASES)
        consistency.check_names(
            [drone.name for drone in self.drones], "drone type", MAX_DRONE_TYPES
        )
        for base in self.bases:
            checks.point(base.at, self.geographic, f"base {base.name!r}")
        object.__setattr__(self, "areas", checks.instances(self.areas, Area, "areas"))
        consistency.check_parts(self)
        for drone in self.drones:
            self.ends(drone)
        consistency.check_crew(self)
        consistency.check_matrices(self)
        consistency.check_surroundings(self)

    @classmethod
    def from_arrays(
        cls,
        positions: "ArrayLike",
        values: "ArrayLike" = 1.0,
        *,
        base: "ArrayLike",
        ids: Iterable[object] | None = None,
        geographic: bool = False,
        drone_value: float = 0.0,
        survival_per_km: float | None = None,
        drones: int | None = None,
        range_km: float | None = None,
        max_visits: int = 1,
    ) -> "Problem":
        """The basic problem: one base and one kind of drone."""
        from riskroute.model.sites import Sites

        return cls(
            Sites(positions, values, ids=ids, geographic=geographic),
            [Base("base", checks.point(base, geographic, "base"))],
            [DroneType(value=drone_value, count=drones, range_km=range_km)],
            Risk(survival_per_km=survival_per_km),
            max_visits=max_visits,
        )

    @property
    def geographic(self) -> bool:
        return self.sites.geographic

    @property
    def clearance_m(self) -> float:
        """The distance kept from no-fly zones."""
        if self.risk.clearance_m is not None:
            return self.risk.clearance_m
        return DEFAULT_GLOBE_CLEARANCE_M if self.geographic else 0.0

    @cached_property
    def parts(self) -> Mapping[int, Part]:
        """The sites that are parts of areas, by their rows."""
        index = self.sites.index if self.areas else {}
        found = {index.get(part.id, -1): part for area in self.areas for part in area.parts}
        return {row: found[row] for row in sorted(found) if row >= 0}

    @cached_property
    def places(self) -> "Floats":
        """The sites, the parts' far ends, the bases and the launch points. A "place" is a row."""
        import numpy as np

        others = [part.lines[-1][-1] for part in self.parts.values()]
        others += [point.at for point in (*self.bases, *self.crew.launch_points)]
        places = np.vstack([self.sites.positions, others])
        places.flags.writeable = False
        return places

    @property
    def first_base(self) -> int:
        return len(self.sites) + len(self.parts)

    @property
    def first_launch(self) -> int:
        return self.first_base + len(self.bases)

    @cached_property
    def launch_places(self) -> Mapping[str, int]:
        """By name."""
        return {
            own.name: place for place, own in enumerate(self.crew.launch_points, self.first_launch)
        }

    @property
    def setup_minutes(self) -> float:
        return self.crew.setup_minutes if self.crew.launch_points else 0.0

    @property
    def plans_days(self) -> bool:
        """Whether the timetable bears on which flights are best, and does not merely follow."""
        crew = self.crew
        return (
            bool(crew.launch_points or crew.hour_cost or self.days > 1)
            or self.day_minutes is not None
        )

    @cached_property
    def other_ends(self) -> "Ints":
        """By place: where a drone that arrives there leaves from."""
        import numpy as np

        ends, rows = np.arange(len(self.places)), np.array(list(self.parts), np.int64)
        ends[rows] = np.arange(len(self.sites), self.first_base)
        ends[len(self.sites) : self.first_base] = rows
        ends.flags.writeable = False
        return ends

    @cached_property
    def outline(self) -> "Floats":
        """The places, and then positions that enclose the areas and their lines."""
        return with_hulls(self.places, self.areas, self.geographic)

    @property
    def flown_outline(self) -> "Floats":
        """Without the bases, where crews only drive from them."""
        if not self.crew.launch_points:
            return self.outline
        import numpy as np

        return np.delete(self.outline, slice(self.first_base, self.first_launch), axis=0)

    def nearest_ground(self, at: "Floats", areas: Sequence[Area]) -> "Floats":
        """For each of these areas, about its nearest position to this one."""
        import shapely

        order = -1 if self.geographic else 1
        ways = shapely.shortest_line([own.geometry for own in areas], shapely.Point(at[::order]))
        return shapely.get_coordinates(ways)[::2, ::order]

    def ends(self, drone: DroneType) -> tuple[int, int]:
        """The places where this type takes off and lands."""
        names = [base.name for base in self.bases]
        known = ", ".join(map(repr, names))
        if drone.base is None and len(names) > 1:
            raise InputError(f"drone type {drone.name!r} must name its base: one of {known}")
        start = names[0] if drone.base is None else drone.base
        end = start if drone.lands_at is None else drone.lands_at
        for name in (start, end):
            if name not in names:
                raise InputError(f"drone type {drone.name!r}: no base {name!r} among {known}")
        return self.first_base + names.index(start), self.first_base + names.index(end)

    @cached_property
    def type_ends(self) -> tuple[tuple[int, int], ...]:
        return tuple(map(self.ends, self.drones))

    @property
    def is_steady(self) -> bool:
        """Whether every drone keeps its speed throughout, with no height and no wind."""
        return not self.weather.wind_ms and not any(drone.altitude_m for drone in self.drones)

    @property
    def has_radius(self) -> bool:
        return any(drone.radius_km is not None for drone in self.drones)

    @property
    def has_link(self) -> bool:
        return any(drone.link_km is not None for drone in self.drones)

    @cached_property
    def has_windows(self) -> bool:
        return bool(self.sites.has_window.any())

    @property
    def keeps_apart(self) -> bool:
        """Whether one drone may have to wait until another is out of its way."""
        fleet = sum(2 if drone.count is None else drone.count for drone in self.drones)
        return bool(fleet > 1 and self.separation_m and any(d.altitude_m for d in self.drones))

    def stays_down(self, drone: DroneType) -> bool:
        return drone.max_wind_ms is not None and self.weather.wind_ms > drone.max_wind_ms


def with_hulls(places: "Floats", areas: Sequence[Area], geographic: bool) -> "Floats":
    if not areas:
        return places
    import numpy as np
    import shapely

    hulls = shapely.get_coordinates(shapely.convex_hull([own.geometry for own in areas]))
    return np.vstack([places, hulls[:, ::-1] if geographic else hulls])


def places_named(problem: Problem) -> str:
    """For limits on the size of tables of legs, in which a part takes two places."""
    kinds = ["sites", *["ends of parts"] * bool(problem.parts)]
    kinds += ["launch points"] * bool(problem.crew.launch_points)
    return f"{place_count(problem):,} {' and '.join(kinds)}"


def place_count(problem: Problem) -> int:
    """For the same limits, in which the few bases do not count."""
    return len(problem.places) - len(problem.bases)
