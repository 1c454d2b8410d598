"""The shape of `plan.json`, version 1. The model's classes check the values."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from riskroute.model.fleet import DEFAULT_SPEED_MS


class _Result(BaseModel):
    """Ignores unknown keys: they are computed figures, or the user's own remarks."""

    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)


class _Input(_Result):
    """Refuses unknown keys: a misspelt limit must not be dropped."""

    model_config = ConfigDict(extra="forbid")


class StoredSkip(_Result):
    id: str
    reason: str = ""
    kind: str = ""


class StoredLeg(_Result):
    origin: Annotated[str | None, Field(alias="from")]
    destination: Annotated[str | None, Field(alias="to")]
    via: list[tuple[float, float]]


class StoredRoute(_Result):
    sites: list[str]
    drone_type: str | None = None
    drone: int | None = None
    flight: int = 1
    legs: list[StoredLeg] = []


class StoredBase(_Input):
    name: str
    at: tuple[float, float]


class StoredDrone(_Input):
    name: str
    value: float
    count: int | None = None
    flights: int = 1
    base: str | None = None
    lands_at: str | None = None
    range_km: float | None = None
    endurance_min: float | None = None
    speed_ms: float = DEFAULT_SPEED_MS
    flight_cost: float = 0.0
    km_cost: float = 0.0
    sensors: list[str] = []


class StoredZone(_Input):
    geometry: dict[str, Any]
    name: str = ""
    no_fly: bool = False
    loss_per_km: float = 0.0


class StoredRisk(_Input):
    survival_per_km: float | None = None
    loss_per_hour: float | None = None
    loss_per_flight: float = 0.0
    clearance_m: float | None = None
    zones: list[StoredZone] = []


class StoredSites(_Input):
    geographic: bool
    ids: list[str]
    positions: list[tuple[float, float]]
    values: list[float]
    minutes: list[float] | float = 0.0
    risks: list[float] | float = 0.0
    sensors: list[str] | None = None
    required: list[bool] | bool = False
    customers: list[str] | None = None


class StoredMatrices(_Input):
    length_km: str
    survival: str | None = None


class StoredProblem(_Input):
    sites: StoredSites
    bases: list[StoredBase]
    drones: list[StoredDrone]
    risk: StoredRisk
    max_visits: int = 1
    min_survival: float = 0.0
    max_sites_per_flight: int | None = None
    left_out: list[StoredSkip] = []
    matrices: StoredMatrices | None = None


class StoredPlan(_Result):
    problem: StoredProblem
    routes: list[StoredRoute]
    expected_value: float | None = None
    upper_bound: float | None = None
    method: str = "given"
    notes: list[str] = []
    skipped: list[StoredSkip] = []
    details: dict[str, Any] = {}
    problem_digest: str = ""
