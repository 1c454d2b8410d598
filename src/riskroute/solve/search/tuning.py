"""The search's constants, set by measurement on the benchmarks and on real site files."""

from typing import NamedTuple


class Manner(NamedTuple):
    """Of an iteration's ruin and rebuilding."""

    strings: int = 3  # runs of visits removed, at most
    string_length: int = 8  # at most
    unvisited: int = 7  # fewer such sites than this are offered too
    unvisited_rank: int = 20  # from among so many neighbours
    # Where range or time is scarce.
    second_centre_odds: float = 0.5
    overfill_odds: float = 0.5
    first_round_price: float = 1.5  # times the shadow price, at most


USUAL = Manner()
# Few of the unvisited sites fit any one gap in a route, so more must be offered.
WITH_WINDOWS = Manner(3, 10, 20, 36, 0.8, 0.3, 0.75)
# Where a full fleet flies this many sites a route and must leave others out, whole stretches of a
# route are traded for others. Small changes cannot do that.
LONG_ROUTE = 30
ON_LONG_ROUTES = Manner(string_length=14, unvisited=16, unvisited_rank=36)
# With backups, every edited route changes the worth of many others, so small changes are quickest.
WITH_SCARCE_BACKUPS = Manner(1, 4, 10, 26, 0.0, 0.3)
# Against a market's prices, routes hardly depend on each other, and small changes to one do best.
BIDDING = Manner(1, 4, 12, 30, 0.0)
# For plans that must be made quickly where range is scarce.
SMALL_STEPS = Manner(2, 5, 12, 30, 0.0)

SPARE_MIDDLE_ODDS = 0.5  # that a run leaves some visits in its middle alone
VISITED_CENTRE_ODDS = 0.7

# The odds that an iteration begins with a move on whole routes. They are cumulative.
GROW_ODDS = 0.03
GROW_AT_UNVISITED_ODDS = 0.10
REJOIN_ODDS = 0.12
SPLIT_ODDS = 0.13
CLEAR_ODDS = 0.14
REASSIGN_ODDS = 0.22
LARGEST_REBUILT_ROUTE = 100

# Insertion tries the legs at this many nearest visits, and more for each backup allowed.
NEAREST_VISITS = 7
NEAREST_PER_BACKUP = 4
WITH_BASE_LEGS = 2
SECOND_BEST_ODDS = 0.03
# Every leg is tried so rarely that it costs about this many nodes an iteration.
EVERY_LEG_NODES = 5

# With areas: that the parts of the edited routes are all turned the best way.
TURNING_ODDS = 0.5

# Where range is scarce.
OVERFILL_SHARE = 0.1
GUIDING_PRICE = 0.1  # times the shadow price

# With time windows, insertion looks along the whole of so many nearby routes, if they are short.
ROUTES_WALKED = 4
LONGEST_WALKED = 60

# With days.
LAUNCH_POINTS_COMPARED = 8
BOLDNESS = 6.0  # of moves on whole flights and stops, as a multiple of the temperature
