"""What the map and the panels need of a plan."""

from typing import Any

from riskroute.model.plan import Plan
from riskroute.report.map.data import map_data
from riskroute.report.page.profile import profiles
from riskroute.report.page.timeline import timeline_data
from riskroute.report.scene import Scene


def plan_data(shown: Plan | Scene) -> dict[str, Any]:
    scene = shown if isinstance(shown, Scene) else Scene(shown)
    data = map_data(scene)
    for flight, profile in zip(data["flights"], profiles(scene), strict=True):
        if profile:
            flight["profile"] = profile
    return data | {
        "timeline": timeline_data(scene.itinerary),
        "hasTerrain": scene.plan.problem.terrain is not None,
    }
