"""The people who drive from launch point to launch point with the drones of one base."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from riskroute.model import checks, fields
from riskroute.model.checks import Rule
from riskroute.model.fields import FILE, MINUTES, WORTH, declare, detail, whole
from riskroute.model.fleet import Base
from riskroute.runtime.errors import InputError

AT_SITES = "sites"  # in place of a file of launch points
MAX_LAUNCH_POINTS = 20_000
MAX_DRIVE_MATRIX = 2_200

_KMH = fields.number(Rule("from 0.1 to 1,000 km/h", lambda x: 0.1 <= x <= 1000), "km/h")
_DETOUR = fields.number(Rule("a factor from 1 to 100, such as 1.3", lambda x: 1 <= x <= 100))


@dataclass(frozen=True)
class Crew:
    """Each base has such a crew. Without launch points it stays there, and needs no set-up.

    `drive_minutes` has a row and a column for each base and then each launch point: from, to.
    """

    launch_points: Sequence[Base] = declare(
        (),
        FILE,
        "where the crew may drive to and launch: a file of points, or the word sites",
        "--launch-points FILE|sites",
        unset="the base",
        since=2,
    )
    _: KW_ONLY
    drive_kmh: float = detail(50.0, _KMH, "speed on the road")
    detour: float = detail(1.3, _DETOUR, "length of a drive over the straight distance")
    drive_minutes: Sequence[Sequence[float]] | None = detail(
        None, FILE, "a matrix of drive times, in place of straight lines", "--drive-minutes FILE"
    )
    setup_minutes: float = detail(10.0, MINUTES, "time at a stop before its first take-off")
    hour_cost: float = declare(
        0.0, WORTH, "cost of an hour of a crew's time", "--hour-cost V", since=2, more_is="worse"
    )
    max_airborne: int | None = detail(None, whole(1), "most drones that a crew has up at once")

    def __post_init__(self) -> None:
        fields.check_fields(self)
        points = checks.instances(self.launch_points, Base, "launch_points")
        object.__setattr__(self, "launch_points", points)
        if self.drive_minutes is not None:
            object.__setattr__(self, "drive_minutes", _matrix(self.drive_minutes))

    @property
    def minutes_per_km(self) -> float:
        """Of straight distance."""
        return 60 * self.detour / self.drive_kmh

    def check_matrix(self, bases: int) -> None:
        wanted = bases + len(self.launch_points)
        if self.drive_minutes is not None and not self.launch_points:
            raise InputError("drive_minutes needs launch_points to drive to")
        if self.drive_minutes is not None and len(self.drive_minutes) != wanted:
            raise InputError(
                f"drive_minutes has {len(self.drive_minutes):,} rows, but needs {wanted:,}: the "
                f"bases ({bases:,}) and then the launch points ({len(self.launch_points):,})"
            )


def _matrix(given: Sequence[Sequence[float]]) -> tuple[tuple[float, ...], ...]:
    minutes = checks.floats(given, "drive_minutes")
    if minutes.ndim != 2 or len(minutes) != minutes.shape[1]:
        shape = " by ".join(map(str, minutes.shape)) or "one number"
        raise InputError(f"drive_minutes must be a square matrix, not {shape}")
    size = len(minutes)
    if size > MAX_DRIVE_MATRIX:
        raise InputError(f"drive_minutes has {size:,} rows; the limit is {MAX_DRIVE_MATRIX:,}")
    checks.each(
        minutes.ravel(),
        checks.AMOUNT,
        lambda at: f"drive_minutes, row {at // size + 1}, column {at % size + 1},",
    )
    minutes[range(size), range(size)] = 0
    return tuple(map(tuple, minutes.tolist()))
