"""How large a job with zones may be."""

import shapely

from riskroute.legs.zones.atlas import Scene
from riskroute.legs.zones.graph import Graph
from riskroute.legs.zones.trees import NO_POINT
from riskroute.model.problem import place_count, places_named
from riskroute.runtime.errors import InputError

MAX_SITES_NO_FLY = 10_000
MAX_SITES_HAZARD = 6_000
MAX_VERTICES = 20_000
MAX_LINKS = 50_000_000
ADVICE = "simplify the zones' outlines, or plan the job in parts"


def check_scene(scene: Scene) -> None:
    atlas = scene.atlas
    sites = place_count(atlas.problem)
    most, kind = (MAX_SITES_HAZARD, "hazard") if len(scene.rates) else (MAX_SITES_NO_FLY, "no-fly")
    if sites > most:
        raise InputError(
            f"{places_named(atlas.problem)} are more than the limit of {most:,} for a job with "
            f"{kind} zones; plan the job in parts"
        )
    shapes = [*scene.hazards, *scene.clipped([atlas.shape(zone) for zone in scene.no_fly_zones])]
    vertices = shapely.get_num_coordinates(shapes).sum()
    if vertices > MAX_VERTICES:
        raise InputError(
            f"the zones round the job have {vertices:,} vertices, more than the limit of "
            f"{MAX_VERTICES:,}; {ADVICE}"
        )


def check_graph(graph: Graph) -> None:
    if graph.size >= NO_POINT:
        raise InputError(
            f"the sites and the points where legs may bend round the zones number {graph.size:,}, "
            f"more than the limit of {NO_POINT - 1:,}; {ADVICE}"
        )
    if (links := graph.estimated_links) > MAX_LINKS:
        raise InputError(
            f"the zones leave about {links / 1e6:,.0f} million straight lines to choose legs from, "
            f"more than the limit of {MAX_LINKS / 1e6:,.0f} million; {ADVICE}"
        )
