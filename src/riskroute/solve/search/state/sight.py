"""The radius along legs that bend round zones. Sites alone are settled by `carries`."""

import math

from riskroute.legs.lookup import leg_length, straight_km
from riskroute.runtime.jit import optional_kernel
from riskroute.solve.search.state.edit import head_of
from riskroute.solve.search.state.records import State


@optional_kernel(lambda: True)
def leg_in_sight(s: State, slot: int, origin: int, b: int) -> bool:
    """Whether a leg of this route surely keeps within the radius, however it bends.

    On the safest legs, those at the launch point are settled by `in_sight`.
    """
    status, route = s.status[0], s.routes[slot]
    profile, launch = s.profiles[route.profile], s.nodes[head_of(status, slot)].place
    a = s.legs.crossings[origin].exit if len(s.legs.crossings) else origin
    if route.profile < status.types and min(abs(a - launch), abs(b - launch)) == 0:
        return True
    km, direct = leg_length(s.legs, profile.layer, a, b), straight_km(s.legs, a, b)
    if km <= direct * (1 + 1e-9):
        return True
    # A path of this length lies in an ellipse round its ends.
    to_a, to_b = straight_km(s.legs, launch, a), straight_km(s.legs, launch, b)
    bulge = math.sqrt(km * km - direct * direct) / 2
    return min((to_a + to_b + km) / 2, max(to_a, to_b) + bulge) <= profile.radius_km
