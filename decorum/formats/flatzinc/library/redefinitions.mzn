% Set variables become Booleans, and the built-ins can be half-reified.

include "nosets.mzn";

predicate int_eq_imp(var int: a, var int: b, var bool: holds);
predicate int_ne_imp(var int: a, var int: b, var bool: holds);
predicate int_le_imp(var int: a, var int: b, var bool: holds);
predicate int_lt_imp(var int: a, var int: b, var bool: holds);
predicate int_lin_eq_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: holds);
predicate int_lin_ne_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: holds);
predicate int_lin_le_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: holds);
predicate set_in_imp(var int: x, set of int: s, var bool: holds);
predicate bool_eq_imp(var bool: a, var bool: b, var bool: holds);
predicate bool_le_imp(var bool: a, var bool: b, var bool: holds);
predicate bool_lt_imp(var bool: a, var bool: b, var bool: holds);
predicate bool_and_imp(var bool: a, var bool: b, var bool: holds);
predicate bool_or_imp(var bool: a, var bool: b, var bool: holds);
predicate bool_xor_imp(var bool: a, var bool: b, var bool: holds);
predicate array_bool_and_imp(array[int] of var bool: x, var bool: holds);
predicate array_bool_or_imp(array[int] of var bool: x, var bool: holds);
predicate bool_clause_imp(array[int] of var bool: x, array[int] of var bool: y, var bool: holds);
