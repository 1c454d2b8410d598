"""Why no leg can touch a place."""

import numpy as np
import shapely

from riskroute.legs.zones.atlas import Atlas
from riskroute.legs.zones.shapes import Shape, as_array, inside_of, polygons
from riskroute.model.arrays import Bools, Ints


def obstructions(atlas: Atlas) -> dict[int, str]:
    """The reason for every place that has one."""
    scene = atlas.scene(0)
    if not len(scene.no_fly_zones):
        return {}
    blocked = scene.blocked(atlas.places)
    return _in_zones(atlas, np.flatnonzero(blocked)) | _walled_in(atlas, ~blocked)


def _in_zones(atlas: Atlas, places: Ints) -> dict[int, str]:
    zones = atlas.scene(0).no_fly_zones
    tree = shapely.STRtree(as_array([atlas.shape(zone) for zone in zones]))
    (rows, nearest), distances = tree.query_nearest(
        shapely.points(atlas.places[places, :2]), return_distance=True, all_matches=False
    )
    reasons = {}
    for place, zone, km in zip(places[rows].tolist(), zones[nearest], distances, strict=True):
        name = f"no-fly zone {atlas.names[zone]}"
        reasons[place] = (
            f"inside {name}"
            if km <= 2 * atlas.hair
            else f"too near {name} ({km * 1000:,.1f} m from it; "
            f"the clearance is {atlas.problem.clearance_m:,g} m)"
        )
    return reasons


def _walled_in(atlas: Atlas, free: Bools) -> dict[int, str]:
    yards = [shapely.Polygon(hole) for wall in polygons(_walls(atlas)) for hole in wall.interiors]
    yard = np.zeros(len(free), dtype=np.int64)  # 0 is the open air
    # Yards can nest, and the innermost counts.
    for number, shape in enumerate(sorted(yards, key=lambda each: -each.area), 1):
        yard[shapely.intersects_xy(shape, *atlas.places[:, :2].T)] = number
    is_base = np.arange(len(free)) >= atlas.problem.first_base
    reasons = {}
    for own, others, kind in ((~is_base, is_base, "base"), (is_base, ~is_base, "site")):
        if not (free & others).any():
            continue
        for place in np.flatnonzero(free & own & ~np.isin(yard, yard[free & others])).tolist():
            if yard[place]:
                reasons[place] = f"walled in by no-fly zones, with no path to any {kind}"
            elif kind == "base":
                reasons[place] = "walled off from every base by no-fly zones"
    return reasons


def _walls(atlas: Atlas) -> Shape:
    """The no-fly zones among the places and all that join them, however far they lead."""
    walls: set[int] = set()
    joined = atlas.scene(0).no_fly_zones.tolist()
    while joined:
        walls.update(joined)
        added = shapely.union_all([atlas.fence(zone) for zone in joined])
        if added.is_empty:
            break
        shapely.prepare(added)
        joined = [
            zone
            for zone in atlas.near(added.bounds).tolist()
            if atlas.no_fly[zone]
            and zone not in walls
            and shapely.dwithin(added, atlas.fence(zone), 2 * atlas.hair)
        ]
    union = shapely.union_all([atlas.fence(zone) for zone in sorted(walls)])
    return inside_of(union, atlas.hair, atlas.hair)
