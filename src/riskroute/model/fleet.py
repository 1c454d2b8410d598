"""Bases and the kinds of drone that fly from them."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from riskroute.model import checks, fields
from riskroute.model.checks import Rule
from riskroute.model.drone_models import FILLED, MODELS
from riskroute.model.fields import KM, MINUTES, REQUIRED, SPEED, TEXT, WORTH, declare, detail, whole
from riskroute.runtime.errors import InputError

USUAL_RESERVE = 0.2
HIGHEST_M = 10_000


class _Usual(float):
    """A default, which gives way to a drone model's figure where the same number given does not."""


def _model_name(value: object, what: str) -> str:
    name = "".join(filter(str.isalnum, str(value).casefold())).removeprefix("dji")
    if name not in MODELS:
        raise InputError(f"{what} must be one of {', '.join(MODELS)}, not {value!r:.60}")
    return name


def _reserve(value: object, what: str) -> float:
    if isinstance(value, int | float) and 1 < value < 100:
        raise InputError(f"{what} is a share of the battery: for {value:g}%, give {value / 100:g}")
    return checks.number(value, _SHARE, what)


def _link(value: object, what: str) -> float:
    """JSON has no infinity, so a stored plan has the word."""
    return checks.number(math.inf if value == "inf" else value, _RANGE, what)


_RANGE = Rule("a number from 0 to 1e15, or inf", lambda x: checks.AMOUNT.holds(x) or x == math.inf)
_LINK = fields.number(_RANGE, "km")._replace(check=_link)
_SHARE = Rule("a share of at least 0 and below 1, such as 0.2", lambda x: 0 <= x < 1)
ALTITUDE = fields.number(Rule(f"from 1 to {HIGHEST_M:,} m", lambda m: 1 <= m <= HIGHEST_M), "m")
_MODEL = fields.Kind(str, "a model's name", _model_name)
_RESERVE = fields.number(_SHARE)._replace(check=_reserve)
_RATE = Rule("a number from 0.01 to 1,000", lambda x: 0.01 <= x <= 1000)


@dataclass(frozen=True)
class Base:
    """A place to take off or land, in the sites' kind of coordinates."""

    name: str = declare(REQUIRED, TEXT, "its name", unset="base, or base 1 and so on")
    at: tuple[float, float] = declare(
        REQUIRED, fields.POINT, "the base: x,y or latitude,longitude", "--base A,B", keyword="base"
    )

    def __post_init__(self) -> None:
        fields.check_fields(self, f"base {self.name!r}")


@dataclass(frozen=True)
class DroneType:
    """A kind of drone. Its value and costs are in the unit of the sites' values."""

    name: str = declare("drone", TEXT, "its name", unset="drone, or drone 1 and so on")
    _: KW_ONLY
    value: float = declare(
        0.0,
        WORTH,
        "cost of losing a drone",
        "--drone-value V",
        keyword="drone_value",
        more_is="worse",
    )
    count: int | None = declare(
        None, whole(0), "limit on drones", "--drones N", keyword="drones", more_is="better"
    )
    flights: int = declare(
        1, whole(1, 100), "flights a drone, one a battery", "--flights N", more_is="better"
    )
    base: str | None = declare(None, TEXT, "where it takes off", unset="the only base")
    lands_at: str | None = declare(None, TEXT, "where it lands", unset="its base")
    range_km: float | None = declare(
        None, KM, "limit on a flight's length", "--range KM", more_is="better"
    )
    endurance_min: float | None = declare(
        None,
        MINUTES,
        "limit on a flight's time, with time at sites",
        "--endurance MIN",
        more_is="better",
    )
    speed_ms: float = declare(_Usual(12.0), SPEED, "cruising speed", "--speed M/S")
    flight_cost: float = declare(
        0.0, WORTH, "cost of starting a flight", "--flight-cost V", more_is="worse"
    )
    km_cost: float = declare(0.0, WORTH, "cost of a planned km", "--km-cost V", more_is="worse")
    sensors: Sequence[str] = declare((), TEXT, "the sensors that it carries", many=True)

    model: str | None = detail(
        None, _MODEL, f"fills in its figures: {', '.join(MODELS)}", "--drone MODEL", keyword="drone"
    )
    altitude_m: float | None = declare(
        None, ALTITUDE, "height to fly at, above the ground", "--altitude M", since=2
    )
    reserve: float | None = detail(
        None,
        _RESERVE,
        "share of the battery left unused",
        "--reserve R",
        unset="0.2 with a height",
        more_is="worse",
    )
    max_wind_ms: float | None = detail(None, fields.WIND, "in more wind it stays down")
    accel_ms2: float = detail(2.5, fields.number(_RATE, "m/s²"), "the autopilot's acceleration")
    jerk_ms3: float = detail(1.0, fields.number(_RATE, "m/s³"), "the autopilot's jerk")
    climb_ms: float = detail(_Usual(2.5), fields.number(_RATE, "m/s"), "speed of climb")
    descent_ms: float = detail(_Usual(1.5), fields.number(_RATE, "m/s"), "speed of descent")
    radius_km: float | None = declare(
        None,
        KM,
        "limit on the distance from the take-off point",
        "--radius KM",
        since=2,
        more_is="better",
    )
    link_km: float | None = declare(
        None,
        _LINK,
        "it sends its data at stops this near a base or its launch point; inf for all",
        "--link KM",
        unset="no radio link",
        since=2,
        more_is="better",
    )
    swap_minutes: float = detail(
        0.0, MINUTES, "time between two flights", "--swap-minutes T", more_is="worse"
    )

    def __post_init__(self) -> None:
        what = f"drone type {self.name!r}"
        if self.model is not None:
            model = MODELS[_model_name(self.model, f"{what}: model")]
            for name in FILLED:
                if isinstance(getattr(self, name), _Usual | None):
                    object.__setattr__(self, name, getattr(model, name))
        fields.check_fields(self, what)
        if not all(isinstance(sensor, str) for sensor in self.sensors):
            raise InputError(f"{what}: sensors must be names, not {self.sensors!r}")

    @property
    def minutes_per_km(self) -> float:
        return 1000 / (60 * self.speed_ms)

    @property
    def reserve_share(self) -> float:
        if self.reserve is not None:
            return self.reserve
        return 0.0 if self.altitude_m is None else USUAL_RESERVE

    @property
    def reach_km(self) -> float:
        """No flight that comes back gets farther from its take-off. It may be infinite."""
        lengths = [self.range_km, self.endurance_min and self.endurance_min / self.minutes_per_km]
        reaches = [km * (1 - self.reserve_share) / 2 for km in lengths if km is not None]
        return min([math.inf if self.radius_km is None else self.radius_km, *reaches])

    def carries(self, sensor: str) -> bool:
        """Whether it can serve a site that needs this sensor. Case does not matter."""
        return not sensor or sensor.casefold() in (own.casefold() for own in self.sensors)
