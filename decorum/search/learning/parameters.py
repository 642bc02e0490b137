"""The tuned constants of the default search, each with its reason."""

from typing import Final

# Failures before VSIDS leads. Most changes are mended sooner, and repair moves less.
REPAIR_FAILURES: Final = 8
# Failures before the search spreads to the whole model, which costs time in proportion to it.
LOCAL_FAILURES: Final = 200
# MiniSat's decay of activities.
ACTIVITY_DECAY: Final = 0.95

# The unit of the Luby sequence, in failures.
RESTART_UNIT: Final = 50
# The first run is this short where MAC has paid before, so that it gets its turn soon.
FIRST_RUN_BEFORE_MAC: Final = 12
# MAC restarts geometrically, which lets dom/wdeg's weights settle before the long runs.
FIRST_MAC_RUN: Final = 130.0
MAC_RUN_GROWTH: Final = 1.3
# MAC's work over learning's, where every nogood spans all the decisions and so prunes nothing.
MOST_MAC_SHARE: Final = 48.0
# The share falls with this power of the span, so nogoods over two thirds leave MAC a half.
MAC_SHARE_POWER: Final = 11.0
# With a larger share than this, MAC fails less often without last conflict.
LAST_CONFLICT_SHARE: Final = 4.0
# A run of MAC goes on while it is on course to end within so many times the work before it.
MAC_PATIENCE: Final = 4.0
# Per nogood, so that the span is a mean over the last few hundred.
SPAN_MEMORY: Final = 0.998
# MAC is not tried where this percentage of the variables suits nogoods, as in SAT or scheduling.
NOGOOD_MAJORITY: Final = 80
# A variable with more values than this, and read by its bounds alone, is such a one.
MANY_VALUES: Final = 100
# dom/wdeg counts no more values than this, so that weights still matter on wide ranges.
WIDEST_DOMAIN: Final = 1000

# The store of nogoods grows slowly, since each one slows propagation, up to a bound on memory.
FIRST_STORE: Final = 2000
STORE_GROWTH: Final = 300
LARGEST_STORE: Final = 30_000
# A nogood whose LBD is at most this is "glue", and counts as used for longer.
GLUE: Final = 3
# For so many failures longer; any other nogood gets the second over its LBD.
GLUE_CREDIT: Final = 20_000
LBD_CREDIT: Final = 12_000
# The depth to which a nogood is minimised. The search for implied atoms recurses, so it is bounded.
MINIMISING_DEPTH: Final = 12

# A wide variable gets the direct encoding once so few values are left that holes would matter.
ENCODED_LEFT: Final = 64
# That costs a cell for each declared value, so these bound one variable's cells and the store's.
ENCODED_DECLARED: Final = 4096
ENCODED_CELLS: Final = 2_000_000

# Repair tries each value of a variable with no more than this, which costs less than a decision.
FEW_VALUES: Final = 32
# The most variables of one rule that compete for a decision, so that a decision stays cheap.
WINDOW: Final = 1024
# A range up to this is not worth halving, and a scope up to this is held whole round a change.
NARROW: Final = 16
# A constraint on more variables than this is held only round its broken rule.
LARGEST_HELD: Final = 64

# Min-conflicts compares the moves of this many variables of a wide rule, so as to move few,
COMPARED_MOVERS: Final = 8
# and gives up after this many, of which a third can usually move where there is any room.
MOST_MOVERS: Final = 64
# The work that its failures may cost in a solve, before they are held to a share of all work.
FREE_TRIAL_WORK: Final = 100_000
# Harmful moves that are decided in a row, before repair holds variables at their starts instead.
MOST_PUSHES: Final = 32
