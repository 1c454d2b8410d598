"""Legs among no-fly and hazard zones."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from riskroute.legs.profile import Profile
from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable, no_layers
from riskroute.legs.zones.atlas import Atlas
from riskroute.legs.zones.obstruction import obstructions
from riskroute.legs.zones.ruler import measure_paths
from riskroute.model.arrays import Floats, Ints, Via
from riskroute.model.evaluation.ruler import Measures
from riskroute.model.problem import Problem
from riskroute.runtime.errors import warn

if TYPE_CHECKING:
    from riskroute.legs.zones.layers import Layers

NOTABLE_EXCESS = 0.01


class ZoneLegs(Legs):
    """Only `measure` and `obstruction` work without first finding the paths."""

    def __init__(self, problem: Problem, pace: Profile | None = None) -> None:
        super().__init__(problem)
        self._pace = pace

    @cached_property
    def table(self) -> LegTable:
        layers = self._layers
        arrays = (no_layers(), no_layers()) if layers is None else (layers.length, layers.hazard)
        return LegTable(self.points, self.problem.geographic, *arrays)

    def safest_layer(self, drone_type: int) -> int:
        return 0 if self._layers is None else self._layers.safest[drone_type]

    def via(self, origin: int, destination: int, layer: int) -> Via:
        if self._layers is None:
            return ()
        return self._layers.via(int(origin), int(destination), layer)

    def bend_positions(self, layer: int) -> Floats:
        return (
            super().bend_positions(layer) if self._layers is None else self._layers.positions(layer)
        )

    def bends_from(self, source: int, layer: int) -> Ints:
        if self._layers is None:
            return super().bends_from(source, layer)
        return self._layers.bends_from(source, layer)

    def obstruction(self, place: int) -> str | None:
        return self._obstructions.get(int(place))

    def measure(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> Measures:
        if not len(origins):
            return super().measure(origins, destinations, via)
        places = self.problem.places
        paths = [
            np.array([places[origin], *bends, places[destination]])
            for origin, destination, bends in zip(origins, destinations, via, strict=True)
        ]
        return measure_paths(self._atlas, paths)

    @cached_property
    def _atlas(self) -> Atlas:
        return Atlas(self.problem)

    @cached_property
    def _obstructions(self) -> dict[int, str]:
        return obstructions(self._atlas)

    @cached_property
    def _layers(self) -> "Layers | None":
        """None if no zone is near the job."""
        from riskroute.legs.zones.coarse import is_intricate
        from riskroute.legs.zones.layers import Layers

        atlas, level = self._atlas, 0
        if not atlas.zones_among_places():
            return None
        # Leaving zones out can only make legs better, so legs that stay in the window are the best.
        while True:
            layers = Layers(atlas.scene(level), self._pace)
            needed = atlas.level_for(layers.bends)
            if needed <= level:
                break
            level = needed
            del layers
        if is_intricate(atlas.scene(level)):
            warn(
                "a hazard zone's outline is so intricate that legs bend at fewer points: the "
                "figures are exact, but a safer path may exist; simplify the outline to find it"
            )
        if layers.excess > NOTABLE_EXCESS:
            warn(
                "this job is too large to give every speed of drone its own paths through the "
                f"hazard zones; sharing them may add up to {layers.excess:.0%} to a leg's hazard"
            )
        return layers
