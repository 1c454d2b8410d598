"""The search's constants, set by measurement on the benchmarks and on real site files."""

# Ruin: up to this many runs of visits, each up to this long, and fewer unvisited sites than this.
STRINGS = 3
STRING_LENGTH = 8
UNVISITED = 7
UNVISITED_WITHIN_RANK = 20
SPARE_MIDDLE_ODDS = 0.5  # that a run leaves some visits in its middle alone
VISITED_CENTRE_ODDS = 0.7
SECOND_CENTRE_ODDS = 0.5  # where range is scarce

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
OVERFILL_ODDS = 0.5
OVERFILL_SHARE = 0.1
FIRST_ROUND_PRICE = 1.5  # times the shadow price, at most
GUIDING_PRICE = 0.1  # likewise

# With days.
LAUNCH_POINTS_COMPARED = 8
BOLDNESS = 6.0  # of moves on whole flights and stops, as a multiple of the temperature
