"""What each constraint of XCSP3-core means, as one expression. The files follow its chapters."""

from collections.abc import Callable
from typing import Final

from decorum.expressions import Expr
from decorum.formats.xcsp3.constraints import (
    comparison,
    connection,
    counting,
    generic,
    languages,
    packing,
)
from decorum.formats.xcsp3.parts import Parts
from decorum.formats.xml_tree import Element

Builder = Callable[[Element, Parts], Expr]

BUILDERS: Final[dict[str, Builder]] = {
    "intension": generic.intension,
    "extension": generic.extension,
    "instantiation": generic.instantiation,
    "clause": generic.clause,
    "regular": languages.regular,
    "mdd": languages.mdd,
    "stretch": languages.stretch,
    "precedence": languages.precedence,
    "allDifferent": comparison.all_different,
    "allEqual": comparison.all_equal,
    "ordered": comparison.ordered,
    "lex": comparison.lex,
    "sum": counting.weighted_sum,
    "count": counting.count,
    "nValues": counting.n_values,
    "cardinality": counting.cardinality,
    "minimum": connection.extremum,
    "maximum": connection.extremum,
    "minimumArg": connection.extremum_index,
    "maximumArg": connection.extremum_index,
    "element": connection.element,
    "channel": connection.channel,
    "circuit": connection.circuit,
    "noOverlap": packing.no_overlap,
    "cumulative": packing.cumulative,
    "binPacking": packing.bin_packing,
    "knapsack": packing.knapsack,
}
