"""Areas and corridors on the map, in patches by what becomes of their ground."""

import numpy as np
import shapely

from riskroute.model.mapping.tally import tally
from riskroute.report.ground import Feature, Patch
from riskroute.report.scene import DECIMALS, Scene, rings_of
from riskroute.style import palette
from riskroute.style.wording import hectare_words, share_words, spans


def ground_data(scene: Scene) -> dict[str, object]:
    sums = tally(scene.plan)
    amounts = {
        "covered": sums.mapped_hectares - sums.done_hectares,
        "done": sums.done_hectares,
        "uncovered": sums.hectares - sums.mapped_hectares - sums.blocked_hectares,
        "blocked": sums.blocked_hectares,
    }
    return {
        "looks": {mark: look._asdict() for mark, look in palette.GROUNDS.items()},
        "spacing": scene.line_spacing,
        "features": list(map(_feature, scene.features)),
        "totals": [
            (mark, f"{palette.LEGEND[mark]}: {hectare_words(own)} ha")
            for mark, own in amounts.items()
            if own > 2e-6 * sums.hectares  # shares are rounded
        ],
    }


def _feature(feature: Feature) -> dict[str, object]:
    coverage = feature.coverage
    shares = {
        "share": coverage.share,
        "done": coverage.done_share,
        "blocked": coverage.blocked_share,
    }
    return {
        "id": coverage.id,
        "box": np.round(feature.shape.bounds, DECIMALS).tolist(),
        "rings": _rings(feature.shape),
        "middle": np.round(feature.shape.point_on_surface().coords[0], DECIMALS).tolist(),
        "hectares": (round(coverage.hectares, 4), hectare_words(coverage.hectares)),
        **{key: (round(share, 4), share_words(share)) for key, share in shares.items()},
        "flown": spans(row + 1 for row in feature.flights),
        "patches": list(map(_patch, feature.patches)),
    }


def _patch(patch: Patch) -> dict[str, object]:
    here = palette.LEGEND[patch.mark].lower()
    if patch.flights:
        numbers = spans(row + 1 for row in patch.flights)
        here = f"covered by flight{'s' * (len(patch.flights) > 1)} {numbers}"
    content = {
        "mark": patch.mark,
        "name": patch.name,
        "here": here,
        "reason": patch.reason,
        "flights": patch.flights,
        "rings": patch.shape and _rings(patch.shape),
    }
    return {key: value for key, value in content.items() if value}


def _rings(shape: shapely.Geometry) -> list[list[float]]:
    return [ring.ravel().round(DECIMALS).tolist() for ring in rings_of(shape)]
