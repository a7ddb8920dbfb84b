"""A request's numbers in one row, with the values of each sample laid end to end, for code that moves one at a time."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from truetail.model.function import Argument, members
from truetail.model.samples import USUAL_SIZE, member_of


class Flat:
    def __init__(self, arguments: Sequence[Argument], args: Sequence[Any], convert: Callable[[Any], Any]) -> None:
        """`convert` gives each number its type, such as `float`."""
        self._args = args
        self.numbers = [convert(number) for value in args for number in members(value)]
        each = map(member_of, arguments)
        self.arguments = [argument for argument, value in zip(each, args, strict=True) for _ in members(value)]
        """One for each number."""

    def nested(self, numbers: Sequence[Any]) -> list[Any]:
        """With a tuple for each sample again."""
        rest = iter(numbers)
        return [tuple(islice(rest, len(value))) if isinstance(value, tuple) else next(rest) for value in self._args]

    def groups(self) -> Iterator[list[int]]:
        """The positions of the numbers that move together in a difference quotient, with the largest number first.

        Each number is alone, but in a long sample, where the work would grow with the square of the size. There values
        move with their neighbours in size, which have much the same slope unless the function depends on their order.
        """
        end = 0
        for size in (len(members(value)) for value in self._args):
            positions = sorted(range(end, end := end + size), key=self.numbers.__getitem__)
            for group in np.array_split(positions, min(size, USUAL_SIZE)) if size else ():
                yield sorted(group.tolist(), key=lambda i: -abs(self.numbers[i]))
