"""What these searches know of a model: activities, their modes, precedences and resources.

Not compiled.
"""

from typing import NamedTuple

from decorum.kernel.variable import Var

FAR = 1 << 39  # no time is further from 0, and one that is so far stands for no limit
NEVER = -(1 << 56)  # before every time; as a lag, no precedence at all


class Use(NamedTuple):
    resource: int
    offset: int  # from the activity's time
    length: int
    demand: int
    place: int  # among the resource's tasks


class Resource(NamedTuple):
    capacity: int
    setup: tuple[tuple[int, ...], ...]  # by the places of an earlier and a later task; or empty
    booked: list[Use]  # by tasks that cannot move, so each offset is a time


class Mode(NamedTuple):
    """One way to carry out an activity, such as on one of its machines."""

    uses: list[Use]
    windows: tuple[tuple[int, int], ...]  # the times that are allowed, as inclusive ranges
    price: int
    anchor: int  # the time to keep if it can; else NEVER
    shift_price: int  # of any other time
    settings: list[tuple[Var, int]]  # the cells that choose it
    clocks: list[Var]  # the cells that hold its time


class Arc(NamedTuple):
    """The target's time is at least the source's, plus a lag for the mode of each."""

    source: int
    target: int
    source_lags: list[int]
    target_lags: list[int]


class Outline(NamedTuple):
    """It may leave constraints and costs out. Every arc leads to a later activity.

    An activity that uses nothing is a point in time, such as the latest of some ends.
    """

    activities: list[list[Mode]]
    weights: list[int]  # the cost of each activity's time, by the unit
    arcs: list[Arc]
    resources: list[Resource]
