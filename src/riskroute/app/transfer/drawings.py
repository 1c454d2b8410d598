"""What the app drew and saved can be edited again, when its scenario is opened."""

from riskroute.app.changes.roles import name_of
from riskroute.app.work.draft import Draft, Table, feature
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import attempt
from riskroute.app.work.scenario_files import LAUNCH_POINTS, NO_SITES, ZONES, geojson_text
from riskroute.read.gis.geojson import parse_json
from riskroute.read.tables.text import read_text


def take_back(draft: Draft, folder: Folder) -> None:
    def drawn(role: str, name: str) -> list[Table] | None:
        if not (paths := draft.paths(role)) or name_of(paths[-1]) != name:
            return None
        if (features := attempt(_as_saved, folder, paths[-1], role)[0]) is not None:
            draft.set_paths(role, paths[:-1])
        return features

    drawn("sites", NO_SITES)
    for number, own in enumerate(drawn("zones", ZONES) or (), 1):
        draft.zones[f"zone {number}"] = own
    if not draft.settings.keys() & {"launch_crs", "launch_sheet"}:
        for number, own in enumerate(drawn("launch_points", LAUNCH_POINTS) or (), 1):
            draft.launch_points[f"launch {number}"] = own


def _as_saved(folder: Folder, name: str, role: str) -> list[Table] | None:
    """None if another program has rewritten it, or it lacks what the app's edits rely on."""
    text = read_text(folder.path(name))
    features = [
        feature(own["geometry"], own["properties"]) for own in parse_json(text, name)["features"]
    ]
    rules = [own["properties"] for own in features]
    is_sound = (
        len({own["name"] for own in rules if type(own["name"]) is str}) == len(rules)
        and {
            "sites": not features,
            "zones": all(type(own.get("no_fly")) is bool for own in rules),
            "launch_points": all(own["geometry"]["type"] == "Point" for own in features),
        }[role]
    )
    texts = (geojson_text(features, in_degrees) for in_degrees in (False, True))
    return features if is_sound and text in texts else None
