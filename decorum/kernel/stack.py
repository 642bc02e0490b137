"""Growable integer buffers for the hot loops."""

from typing import final

from librt.vecs import extend, pop, vec
from mypy_extensions import i64


def filled(length: i64, value: i64) -> vec[i64]:
    return vec[i64]([value] * length)


def grown(items: vec[i64], length: i64, value: i64) -> vec[i64]:
    """`items` with at least `length` places, the new ones holding `value`."""
    if length <= len(items):
        return items
    return extend(items, filled(max(length - len(items), len(items) // 2), value))


def without(items: vec[i64], item: i64) -> vec[i64]:
    """`items` less one copy of `item`, in another order. Recent items are found first."""
    place = len(items) - 1
    while items[place] != item:
        place -= 1
    items[place] = items[len(items) - 1]
    return pop(items)[0]


@final
class Stack:
    """A list of integers that keeps its memory when it shrinks."""

    def __init__(self) -> None:
        self.items = filled(16, 0)
        self.size: i64 = 0

    def push(self, item: i64) -> None:
        size = self.size
        if size == len(self.items):
            self.items = grown(self.items, size + 1, 0)
        self.items[size] = item
        self.size = size + 1

    def push_pair(self, first: i64, second: i64) -> None:
        self.push(first)
        self.push(second)

    def pop(self) -> i64:
        self.size -= 1
        return self.items[self.size]

    def copy(self) -> vec[i64]:
        return self.items[: self.size]


@final
class Queue:
    """First in, first out."""

    def __init__(self) -> None:
        self.ring = filled(16, 0)  # the length is a power of two
        self.front: i64 = 0
        self.size: i64 = 0

    def push(self, item: i64) -> None:
        if self.size == len(self.ring):
            self.ring = extend(self.ring, self.ring[:])
        self.ring[(self.front + self.size) & (len(self.ring) - 1)] = item
        self.size += 1

    def pop(self) -> i64:
        item = self.ring[self.front]
        self.front = (self.front + 1) & (len(self.ring) - 1)
        self.size -= 1
        return item


@final
class Marks:
    """A set of integers below a bound. The first `members.size` of `members.items` are in it."""

    def __init__(self, bound: i64) -> None:
        self.members = Stack()
        self.places = filled(bound, -1)

    def add(self, item: i64) -> None:
        if self.places[item] < 0:
            self.places[item] = self.members.size
            self.members.push(item)

    def discard(self, item: i64) -> None:
        place = self.places[item]
        if place >= 0:
            last = self.members.pop()
            self.members.items[place] = last
            self.places[last] = place
            self.places[item] = -1

    def pop(self) -> i64:
        item = self.members.pop()
        self.places[item] = -1
        return item
