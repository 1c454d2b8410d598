"""Cameras for mapping. The built-in figures are from makers' lists, which differ by up to 10%."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from riskroute.model import fields
from riskroute.model.checks import Rule
from riskroute.model.fields import REQUIRED, TEXT, declare, declared, whole
from riskroute.runtime.errors import InputError

_MM = fields.number(Rule("from 0.5 to 2,000 mm", lambda mm: 0.5 <= mm <= 2000), "mm")
_SECONDS = fields.number(Rule("from 0 to 600 s", lambda s: 0 <= s <= 600), "s")
_PIXELS = whole(64, 100_000)


@dataclass(frozen=True)
class Camera:
    """It points down, with the picture's width across the line."""

    sensor_width_mm: float = declare(REQUIRED, _MM, "the sensor's width, across the line")
    focal_mm: float = declare(REQUIRED, _MM, "the true focal length, not its 35 mm equivalent")
    width_px: int = declare(REQUIRED, _PIXELS, "pixels across the line")
    height_px: int = declare(REQUIRED, _PIXELS, "pixels along the line")
    min_interval_s: float = declare(2.0, _SECONDS, "the shortest time between two photographs")
    name: str = declare("", TEXT, "for messages")

    def __post_init__(self) -> None:
        fields.check_fields(self, "camera")

    @property
    def title(self) -> str:
        return f"the camera {self.name}" if self.name else "this camera"

    @property
    def figures(self) -> "Camera":
        """To compare cameras, whatever they are called."""
        return replace(self, name="")

    @property
    def gsd_cm_per_m(self) -> float:
        """The ground sample distance for each metre of height."""
        return 100 * self.sensor_width_mm / (self.focal_mm * self.width_px)


CAMERAS = {
    camera.name: camera
    for camera in (
        Camera(17.3, 12.29, 5280, 3956, 0.7, "mavic3e"),
        Camera(9.65, 6.72, 4032, 3024, 2, "mini4pro"),
        Camera(9.65, 6.72, 4032, 3024, 2, "air3"),
        Camera(13.2, 8.38, 5472, 3648, 2, "air2s"),
        Camera(13.2, 8.8, 5472, 3648, 2, "p4pro"),
        Camera(6.4, 4.5, 4000, 3000, 2, "m30"),
        Camera(35.9, 35, 8192, 5460, 0.7, "p1"),
        Camera(35.9, 35, 7952, 5304, 1, "rx1r2"),
        Camera(23.5, 16, 6000, 4000, 1, "a6000"),
    )
}
_OTHER_NAMES = {"phantom4pro": "p4pro", "zenmusep1": "p1", "rx1rii": "rx1r2"}


def camera_of(given: object, what: str) -> Camera:
    """From a built-in name, or a table of the user's own figures."""
    if isinstance(given, Camera):
        return given
    keys = [field.name for field in declared(Camera)]
    if isinstance(given, Mapping):
        needed = [field.name for field in declared(Camera) if field.default is REQUIRED]
        if unknown := [key for key in given if key not in keys]:
            raise InputError(f"{what}: unknown key {unknown[0]!r}; the keys are {', '.join(keys)}")
        if lacking := [key for key in needed if key not in given]:
            raise InputError(f"{what} needs {' and '.join(lacking)}")
        return Camera(**given)
    name = "".join(filter(str.isalnum, str(given).casefold()))
    name = name.removeprefix("dji").removeprefix("sony")
    if (name := _OTHER_NAMES.get(name, name)) not in CAMERAS:
        raise InputError(
            f"{what} must be one of {', '.join(CAMERAS)}, not {given!r:.60}; for another, give "
            f"[survey] camera = {{{', '.join(f'{key} = ...' for key in keys[:-1])}}} in a scenario"
        )
    return CAMERAS[name]
