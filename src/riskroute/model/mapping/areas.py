"""Ground to map, and the parts that it is cut into.

Geometries are shapely's, as for zones: x, y in kilometres, or longitude, latitude.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from riskroute.model import checks
from riskroute.runtime.errors import InputError

Point = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """To the planner, a site with two ends. The site of the same id lies at the first."""

    id: str
    # In the sites' kind of coordinates. The camera runs along each line; from one to the next the
    # drone flies straight, with the camera off.
    lines: tuple[tuple[Point, ...], ...]
    ground: Any  # the piece of its area that it answers for, which no other part does
    area_m2: float

    def __post_init__(self) -> None:
        what = f"part {self.id!r}"
        lines = tuple(tuple((float(a), float(b)) for a, b in line) for line in self.lines)
        object.__setattr__(self, "lines", lines)
        checks.number(self.area_m2, checks.AMOUNT, f"{what}: area_m2")
        _check_ground(self.ground, what)
        if min(map(len, lines), default=0) < 2 or any(a == b for a, b in pairwise(self.path())):
            raise InputError(
                f"{what} needs lines of two points or more, and no point twice in a row"
            )

    def path(self, backwards: bool = False) -> list[Point]:
        points = [point for line in self.lines for point in line]
        return points[::-1] if backwards else points

    def shooting(self, backwards: bool = False) -> list[bool]:
        """Whether the camera runs, for each straight piece of the path."""
        pieces = [at > 0 for line in self.lines for at in range(len(line))][1:]
        return pieces[::-1] if backwards else pieces


@dataclass(frozen=True)
class Area:
    """A polygon to map, or a corridor. What is neither done nor in a part cannot be flown."""

    id: str
    geometry: Any  # all that was asked for; until it is cut, a corridor is its line
    area_m2: float = 0.0
    parts: tuple[Part, ...] = ()  # in the order of its pattern
    width_m: float | None = None  # of a corridor
    done: Any = None  # the ground that earlier plans mapped
    done_m2: float = 0.0
    blocked_m2: float = 0.0  # that no-fly zones keep the lines from

    def __post_init__(self) -> None:
        what = f"area {self.id!r}"
        object.__setattr__(self, "parts", checks.instances(self.parts, Part, f"{what}: parts"))
        for name in ("area_m2", "done_m2", "blocked_m2"):
            checks.number(getattr(self, name), checks.AMOUNT, f"{what}: {name}")
        if self.done is not None:
            _check_ground(self.done, what)


def _check_ground(ground: Any, what: str) -> None:
    if getattr(ground, "geom_type", None) not in ("Polygon", "MultiPolygon"):
        raise InputError(f"{what}: its ground must be a polygon or multipolygon")


def part_id(area: str, number: int) -> str:
    return f"{area}#{number}"
