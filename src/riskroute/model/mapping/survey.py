"""How a job's areas are photographed, and what follows from that for its lines."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from riskroute.model import checks, fields
from riskroute.model.checks import Rule
from riskroute.model.fields import detail
from riskroute.model.mapping.cameras import CAMERAS, Camera, camera_of
from riskroute.runtime.errors import InputError
from riskroute.style.wording import rounded_up

# With less, pictures are seldom stitched into a map.
LEAST_USEFUL_OVERLAP = 0.6
HIGHEST_ADVISED_M = 118.0  # leaves room to round up below the usual ceiling

_SHARE = Rule("a share from 0 to 0.95, such as 0.75", lambda x: 0 <= x <= 0.95)


def _overlap(value: object, what: str) -> float:
    if isinstance(value, int | float) and 1 < value < 100:
        raise InputError(f"{what} is a share of the picture: for {value:g}%, give {value / 100:g}")
    return checks.number(value, _SHARE, what)


WIDTH = fields.number(Rule("from 0.1 to 5,000 m", lambda m: (m >= 0.1) & (m <= 5000)), "m")
_OVERLAP = fields.number(_SHARE)._replace(check=_overlap)
_GSD = fields.number(Rule("from 0.01 to 1,000 cm", lambda cm: 0.01 <= cm <= 1000), "cm")
_CAMERA = fields.Kind(str, "a name, or a table of its figures", camera_of)


class Optics(NamedTuple):
    """What a camera, a ground sample distance and the overlaps come to."""

    height_m: float
    footprint_m: tuple[float, float]  # across the line, and along it
    line_spacing_m: float
    photo_spacing_m: float
    fastest_ms: float  # over the ground, for the camera to keep up

    def photos(self, run_m: float) -> int:
        """One as the camera starts, one at each spacing, and one as it stops."""
        return math.ceil(run_m / self.photo_spacing_m - 1e-6) + 1


@dataclass(frozen=True)
class Survey:
    """A job has one camera and one height, so that any drone with the sensor may fly any part."""

    camera: Camera | None = detail(
        None, _CAMERA, f"the camera: {', '.join(CAMERAS)}", "--camera NAME", unset="the drone's"
    )
    gsd_cm: float | None = detail(
        None, _GSD, "ground sample distance: a pixel's size", "--gsd CM", unset="from the height"
    )
    front_overlap: float = detail(0.75, _OVERLAP, "overlap along a line", "--front-overlap R")
    side_overlap: float = detail(0.65, _OVERLAP, "overlap between lines", "--side-overlap R")
    width_m: float | None = detail(
        None,
        WIDTH,
        "width of corridors that have none of their own",
        "--corridor-width M",
        keyword="corridor_width",
        unset="one pass",
    )

    def __post_init__(self) -> None:
        fields.check_fields(self)

    @property
    def optics(self) -> Optics:
        if self.camera is None or self.gsd_cm is None:
            raise InputError("areas need a camera and a gsd_cm in their survey")
        camera, pixel_m = self.camera, self.gsd_cm / 100
        across, along = camera.width_px * pixel_m, camera.height_px * pixel_m
        photo_spacing = along * (1 - self.front_overlap)
        return Optics(
            round(self.gsd_cm / camera.gsd_cm_per_m, 6),
            (across, along),
            across * (1 - self.side_overlap),
            photo_spacing,
            photo_spacing / camera.min_interval_s if camera.min_interval_s else math.inf,
        )

    def pace_words(self) -> str:
        assert self.camera is not None
        return (
            f"{self.camera.title} needs {self.camera.min_interval_s:g} s between photographs, "
            f"which are {self.optics.photo_spacing_m:.3g} m apart, so the lines allow only "
            f"{self.optics.fastest_ms:.2g} m/s"
        )

    def remedy_words(self, speed_ms: float) -> str:
        """What to change for the camera to keep up at this speed."""
        assert self.gsd_cm is not None
        factor = speed_ms / self.optics.fastest_ms
        overlap = math.floor(100 * (1 - factor * (1 - self.front_overlap))) / 100
        ways = [f"--front-overlap {overlap:g}"] * (overlap >= LEAST_USEFUL_OVERLAP)
        if factor * self.optics.height_m < HIGHEST_ADVISED_M:
            ways.append(f"--gsd {rounded_up(factor * self.gsd_cm):g}")
        both = "less --front-overlap with a larger --gsd, or a quicker camera"
        return f"{speed_ms:g} m/s needs {' or '.join(ways) or both}"
