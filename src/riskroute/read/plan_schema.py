"""The shape of `plan.json`. That of its problem follows from the model, which checks the values."""

import base64
import json
import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, create_model

from riskroute.files.packed_heights import unpack
from riskroute.model.arrays import Floats
from riskroute.model.day.crew import Crew
from riskroute.model.fields import REQUIRED, declared
from riskroute.model.fleet import Base, DroneType
from riskroute.model.mapping.areas import Area, Part
from riskroute.model.mapping.survey import Survey
from riskroute.model.matrices import Matrices
from riskroute.model.problem import Problem, Skipped
from riskroute.model.risk import Risk, Zone
from riskroute.model.sites import Sites
from riskroute.model.surroundings import Terrain
from riskroute.runtime.errors import InputError


class _Result(BaseModel):
    """Ignores unknown keys: they are computed figures, or the user's own remarks."""

    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)


class _Input(_Result):
    """Refuses unknown keys: a misspelt limit must not be dropped."""

    model_config = ConfigDict(extra="forbid")


class StoredLeg(_Result):
    origin: Annotated[str | None, Field(alias="from")]
    destination: Annotated[str | None, Field(alias="to")]
    via: list[tuple[float, float]]


class StoredLaunch(_Result):
    name: str
    at: tuple[float, float] | None = None


class StoredVisit(_Result):
    site: str
    wait_min: Annotated[float, Field(ge=0, le=1e15)] = 0.0


class StoredRoute(_Result):
    sites: list[str]
    drone_type: str | None = None
    drone: int | None = None
    flight: int = 1
    altitude_m: float | None = None
    backwards: list[str] | None = None
    legs: list[StoredLeg] = []
    visits: list[StoredVisit] = []
    day: Annotated[int, Field(ge=1)] = 1
    start_min: float | None = None
    launch: StoredLaunch | None = None
    length_km: Any = None  # these two show whether it has been edited
    minutes: Any = None


class _StoredTerrain(_Input):
    heights_m: str
    shape: tuple[int, int]
    transform: tuple[float, ...]
    crs: str
    source: str = ""

    def unpacked(self) -> Terrain:
        return Terrain(unpack(self.heights_m, self.shape), self.transform, self.crs, self.source)


def _stored(owner: type, strictness: type[_Result] = _Input, **special: tuple[Any, Any]) -> Any:
    """Reads into this class. `special` gives a type and default where no declaration does."""
    keys: dict[str, Any] = dict(special)
    for field in declared(owner):
        if field.name in special:
            continue
        one: Any = _stored(field.kind.type) if field.kind.is_section else field.kind.type
        if field.kind.rule and field.kind.rule.holds(math.inf):
            one |= Annotated[Literal["inf"], AfterValidator(float)]
        shape: Any = list[one] if field.many or field.column else one
        if field.column and field.kind.rule:
            shape |= one  # for all sites
        if field.default is None:
            shape |= None
        keys[field.name] = (shape, ... if field.default is REQUIRED else field.default)
    model = create_model(owner.__name__, __base__=strictness, **keys)
    return Annotated[model, AfterValidator(lambda stored: owner(**vars(stored)))]


def _geometry(content: dict[str, Any]) -> Any:
    import shapely

    try:
        return shapely.from_geojson(json.dumps(content))
    except shapely.errors.ShapelyError as error:
        raise InputError(f"not a GeoJSON geometry ({error})") from None


def _unpacked(text: str) -> Floats:
    try:
        numbers = np.frombuffer(base64.b64decode(text, validate=True), dtype="<f8")
        return numbers.reshape(math.isqrt(len(numbers)), math.isqrt(len(numbers)))
    except ValueError:
        raise InputError("not a square of base64-coded numbers") from None


_Skipped: Any = _stored(Skipped, _Result, id=(str, ...), reason=(str, ""), kind=(str, ""))
_Geometry: Any = Annotated[dict[str, Any], AfterValidator(_geometry)]
_Zone: Any = _stored(Zone, geometry=(_Geometry, ...))
_Part: Any = _stored(
    Part,
    id=(str, ...),
    lines=(list[list[tuple[float, float]]], ...),
    ground=(_Geometry, ...),
    area_m2=(float, ...),
)
_Area: Any = _stored(
    Area,
    id=(str, ...),
    geometry=(_Geometry, ...),
    area_m2=(float, ...),
    parts=(list[_Part], []),
    width_m=(float | None, None),
    done=(_Geometry | None, None),
    done_m2=(float, 0.0),
    blocked_m2=(float, 0.0),
)
_Drone: Any = _stored(DroneType, name=(str, ...), value=(float, ...))
_Launch: Any = _stored(Base)
_Crew: Any = _stored(
    Crew, launch_points=(list[_Launch], []), drive_minutes=(list[list[float]] | None, None)
)
_Matrix = Annotated[str, AfterValidator(_unpacked)]
_Sites = _stored(
    Sites,
    geographic=(bool, ...),
    ids=(list[str], ...),
    positions=(list[tuple[float, float]], ...),
    values=(list[float], ...),
)
_Problem: Any = _stored(
    Problem,
    sites=(_Sites, ...),
    drones=(list[_Drone], ...),
    risk=(_stored(Risk, zones=(list[_Zone], [])), ...),
    terrain=(Annotated[_StoredTerrain, AfterValidator(_StoredTerrain.unpacked)] | None, None),
    survey=(_stored(Survey, camera=(dict[str, Any] | str | None, None)), Survey()),
    crew=(_Crew, Crew()),
    areas=(list[_Area], []),
    left_out=(list[_Skipped], []),
    matrices=(
        _stored(Matrices, length_km=(_Matrix, ...), survival=(_Matrix | None, None)) | None,
        None,
    ),
)


class StoredPlan(_Result):
    problem: _Problem
    routes: list[StoredRoute]
    expected_value: float | None = None
    upper_bound: float | None = None
    method: str = "given"
    notes: list[str] = []
    skipped: list[_Skipped] = []
    details: dict[str, Any] = {}
    problem_digest: str = ""
