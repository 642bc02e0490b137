"""Any relation between two listed variables, as a matrix of bits."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.bits import bit, lowest, words_for
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.stack import filled
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class Matrix:
    """For each value of one variable, the set of the other's values that support it."""

    def __init__(self, height: i64, width: i64) -> None:
        self.height = height
        self.width = width
        self.words = words_for(width)
        self.supports = filled(height * self.words, 0)
        self.most_conflicts: i64 = 0  # while the other has more values than this, all are supported

    def allows(self, row: i64, column: i64) -> bool:
        return self.supports[row * self.words + (column >> 6)] & bit(column) != 0


@final
class Relation:
    """Immutable, so that any number of constraints can share it."""

    def __init__(self, height: i64, width: i64, allowed: vec[i64]) -> None:
        """`allowed` is not zero at `row * width + column` for each allowed pair."""
        forward = Matrix(height, width)
        backward = Matrix(width, height)
        column_conflicts = filled(width, 0)
        for row in range(height):
            conflicts: i64 = 0
            for column in range(width):
                if allowed[row * width + column]:
                    forward.supports[row * forward.words + (column >> 6)] |= bit(column)
                    backward.supports[column * backward.words + (row >> 6)] |= bit(row)
                else:
                    conflicts += 1
                    column_conflicts[column] += 1
            forward.most_conflicts = max(forward.most_conflicts, conflicts)
        for conflicts in column_conflicts:
            backward.most_conflicts = max(backward.most_conflicts, conflicts)
        self.forward = forward
        self.backward = backward


@final
class BinaryTable(Rule):
    """The hint is the place of the reduced variable."""

    def __init__(self, x: Var, y: Var, relation: Relation) -> None:
        super().__init__([x, y])
        self.x = x
        self.y = y
        self.of_x = relation.forward
        self.of_y = relation.backward
        self.is_cheap = True

    def propagate(self, store: Store) -> bool:
        if store.on_trial:
            index = self.x.next_index(0)
            while index >= 0 and not _is_supported(self.of_x, index, self.y):
                index = self.x.next_index(index + 1)
            return index >= 0 or store.fail(0)
        return self.react(store, self.x) and self.react(store, self.y)

    def react(self, store: Store, changed: Var) -> bool:
        if changed is self.y:
            if changed.size > self.of_x.most_conflicts:
                return True
            return _revise(store, self.x, changed, self.of_x, self.of_y, 0)
        if changed.size > self.of_y.most_conflicts:
            return True
        return _revise(store, self.y, changed, self.of_y, self.of_x, 1)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        target = self.y if hint else self.x
        other = self.x if hint else self.y
        matrix = self.of_y if hint else self.of_x
        if view != 0:
            _cite_supports(store, matrix, (view >> 1) - target.first_flag, other, time)
            return
        if _was_fixed(store, target, time):  # its value is a reason free of how the others went
            store.cite_fixed(target, time)
            _cite_supports(store, matrix, target.next_index(0), other, time)
            return
        for index in range(target.count):
            if store.lacked_at(target, index, time):
                store.cite_lacking(target, index)
            else:
                _cite_supports(store, matrix, index, other, time)

    def linearise(self, rows: Rows) -> None:
        """Where one variable is a function of the other, as in an `element` of constants."""
        for x, y, matrix in (self.x, self.y, self.of_x), (self.y, self.x, self.of_y):
            images = _images(matrix)
            if images is not None:
                terms = [(x.flag_view(row), y.value_at(images[row])) for row in images]
                rows.equal([*terms, (y.view, -1)], 0)
                return

    def holds(self, store: Store) -> bool:
        return self.of_x.allows(self.x.index_of(self.x.guess), self.y.index_of(self.y.guess))


def _is_supported(matrix: Matrix, index: i64, other: Var) -> bool:
    start = index * matrix.words
    for word in range(matrix.words):  # noqa: SIM110 - a generator is slow when compiled
        if matrix.supports[start + word] & other.bits[word]:
            return True
    return False


def _revise(store: Store, target: Var, other: Var, own: Matrix, others: Matrix, hint: i64) -> bool:
    """Take from `target` the values that no value of `other` supports."""
    words = others.words
    if words == 1 and own.words == 1:
        unsupported = target.bits[0]
        rest = other.bits[0]
        while rest != 0:
            place = lowest(rest)
            unsupported &= ~others.supports[place]
            if unsupported == 0:
                return True
            rest ^= bit(place)
        return _exclude_all(store, target, 0, unsupported, hint)
    for word in range(words):
        unsupported = target.bits[word]
        for other_word in range(own.words):
            rest = other.bits[other_word]
            while rest != 0 and unsupported != 0:
                place = lowest(rest)
                rest ^= bit(place)
                unsupported &= ~others.supports[((other_word << 6) + place) * words + word]
        if not _exclude_all(store, target, word, unsupported, hint):
            return False
    return True


def _exclude_all(store: Store, target: Var, word: i64, values: i64, hint: i64) -> bool:
    while values != 0:
        place = lowest(values)
        values ^= bit(place)
        if not store.exclude_index(target, (word << 6) + place, hint):
            return False
    return True


def _was_fixed(store: Store, variable: Var, time: i64) -> bool:
    return variable.size == 1 and store.low_at(variable, time) == store.high_at(variable, time)


def _cite_supports(store: Store, matrix: Matrix, index: i64, other: Var, time: i64) -> None:
    """That every support of the value was gone: by one atom, if the other was fixed."""
    start = store.premises.size
    was_fixed = _was_fixed(store, other, time)
    for word in range(matrix.words):
        rest = matrix.supports[index * matrix.words + word]
        while rest != 0:
            if was_fixed and store.premises.size > start:
                store.premises.size = start
                store.cite_fixed(other, time)
                return
            place = lowest(rest)
            rest ^= bit(place)
            store.cite_lacking(other, (word << 6) + place)


def _images(matrix: Matrix) -> dict[i64, i64] | None:
    """The one support of each row that has any; None if a row has several."""
    images: dict[i64, i64] = {}
    for row in range(matrix.height):
        for place in range(matrix.words):
            word = matrix.supports[row * matrix.words + place]
            if word != 0:
                if row in images or word != bit(lowest(word)):
                    return None
                images[row] = (place << 6) + lowest(word)
    return images
