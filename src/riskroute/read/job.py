"""A job as a scenario or a benchmark file describes it, and how flags override it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from riskroute.files.inputs import note_input, same_file
from riskroute.model.arrays import Point
from riskroute.model.fields import FILE, SWITCH, declared
from riskroute.model.fleet import DroneType
from riskroute.read.options import KEYWORDS
from riskroute.runtime.errors import InputError, warn

RIVAL_RISKS = {"survival_per_km", "loss_per_hour"}


@dataclass
class Job:
    """Only what was given: in `drones` the keys of each type, in `settings` those of the job."""

    settings: dict[str, Any] = field(default_factory=dict)
    bases: list[tuple[str, Point]] = field(default_factory=list)
    drones: list[dict[str, Any]] = field(default_factory=list)

    def override(self, keywords: dict[str, Any]) -> None:
        if all(keywords.get(key) is not None for key in RIVAL_RISKS):
            raise InputError("give --survival-per-km or --loss-per-hour, not both")
        self.drones = self.drones or [{}]
        # A height and a GSD each settle the other, so a flag replaces both of a scenario's.
        if keywords.get("altitude_m") is not None:
            self.settings.pop("gsd_cm", None)
        for drone in self.drones if keywords.get("gsd_cm") is not None else ():
            drone.pop("altitude_m", None)
        for_drones = []
        for keyword, given in keywords.items():
            own = KEYWORDS[keyword]
            if given is None or (own.kind is SWITCH and not given):
                continue
            value = own.checked(given, own.option)
            if own.kind is FILE:
                for path in value if own.many else [value]:
                    note_input(path)
            if keyword == "zones":
                self._doubt_replaced_zones(value)
            if keyword == "base":
                self._move_base(value)
            elif own in declared(DroneType):
                self.drones = [drone | {own.name: value} for drone in self.drones]
                for_drones.append(own.option)
            else:
                for replaced in RIVAL_RISKS if keyword in RIVAL_RISKS else ():
                    self.settings.pop(replaced, None)
                self.settings[own.name] = value
        if for_drones and len(self.drones) > 1:
            warn(f"{', '.join(for_drones)}: applied to each of the {len(self.drones)} drone types")

    def _doubt_replaced_zones(self, given: Sequence[Path]) -> None:
        for path in self.settings.get("zones", ()):
            if not any(same_file(Path(path), Path(own)) for own in given):
                warn(f"--zones replaces the scenario's {path}; to keep it, give it to --zones too")

    def _move_base(self, at: Point) -> None:
        if len(self.bases) > 1:
            names = ", ".join(repr(name) for name, _ in self.bases)
            raise InputError(f"--base cannot tell which base to move ({names}); edit the file")
        named = next((drone["base"] for drone in self.drones if "base" in drone), "base")
        self.bases = [(self.bases[0][0] if self.bases else named, at)]


def picked(owner: type, settings: dict[str, Any]) -> dict[str, Any]:
    """The arguments of this class among the settings. A section is made if it has any."""
    arguments = {}
    for own in declared(owner):
        if own.name in settings:
            arguments[own.name] = settings[own.name]
        elif own.kind.is_section and (inner := picked(own.kind.type, settings)):
            arguments[own.name] = own.kind.type(**inner)
    return arguments
