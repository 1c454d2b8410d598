"""How `plan.json` holds a problem.

A field that came after version 1 is left out while it has its default. So a problem's content,
and with it its digest and its version, stay the same however many fields are added.
"""

import base64
import hashlib
import json
import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from riskroute.files.packed_heights import pack
from riskroute.model.drone_models import FILLED
from riskroute.model.fields import Field, all_declared, declared
from riskroute.model.matrices import Matrices
from riskroute.model.problem import Problem
from riskroute.model.risk import Zone
from riskroute.model.sites import Sites
from riskroute.model.surroundings import Terrain

FORMAT = "riskroute-plan"
NEWEST_VERSION = max(field.since for field in all_declared(Problem, Sites, Zone))


def stored_problem(problem: Problem) -> tuple[dict[str, Any], int]:
    """Its content, and the oldest version of the format that can hold it."""
    versions = {2 if problem.areas else 1}
    content = _content(problem, versions)
    if problem.terrain is not None:
        content["terrain"]["heights_m"] = pack(problem.terrain.heights_m)
    return content, max(versions)


def problem_digest(problem: Problem) -> str:
    """Shows whether a stored bound and stored reasons still speak of the stored problem."""
    text = json.dumps(_content(problem, set()), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _content(value: Any, versions: set[int]) -> Any:
    if isinstance(value, Matrices):
        return {name: _packed(matrix) for name, matrix in vars(value).items()}
    if isinstance(value, Terrain):
        # Only a hash of the heights, as their packed form depends on the release of zlib.
        heights = hashlib.sha256(value.heights_m.astype("<f4", copy=False).data).hexdigest()
        return vars(value) | {"shape": value.heights_m.shape, "heights_m": heights}
    if is_dataclass(value):
        parts = {own.name: getattr(value, own.name) for own in fields(value)}
        for field in declared(value.__class__):
            # Left out, a figure that overrides a drone model's would become the model's again.
            overrides = field.name in FILLED and parts.get("model")
            if overrides or _is_stored(field, parts[field.name]):
                versions.add(field.since)
            else:
                del parts[field.name]
        if isinstance(value, Problem) and not value.areas:
            del parts["areas"]
        return {name: _content(part, versions) for name, part in parts.items()}
    if isinstance(value, tuple) and value and is_dataclass(value[0]):
        return [_content(record, versions) for record in value]
    if isinstance(value, np.ndarray):
        endless = value.dtype.kind == "f" and np.isinf(value).any()
        return [_content(own, versions) for own in value.tolist()] if endless else value.tolist()
    if isinstance(value, float) and value == math.inf:
        return "inf"
    return getattr(value, "__geo_interface__", value)


def _is_stored(field: Field, value: Any) -> bool:
    always = field.since == 1 and (not field.column or field.name == "values")
    return always or field.is_given(value)


def _packed(matrix: Any) -> str | None:
    return None if matrix is None else base64.b64encode(matrix.astype("<f8").tobytes()).decode()
