"""Every input of a function with one free argument."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from truetail.inputs.drawing import limits
from truetail.inputs.selection import Selection
from truetail.inputs.stated_domain import StatedDomain
from truetail.model.batch import Batch
from truetail.model.dtype import Dtype
from truetail.model.function import Function

_FEW = 2**16
"""So many inputs are all graded by the truth. That includes every dtype of 16 bits."""
_MOST_SCREENED_BITS = 24
"""A screen is computed in doubles, so it needs a dtype with far fewer bits."""


@dataclass(frozen=True)
class Inputs:
    function: Function
    dtype: Dtype
    fixed: tuple[float | None, ...]
    """The arguments, with None for the free one."""
    ranks: range
    whole: bool
    """Whether only the whole numbers among them count."""
    within: str
    """In words, what the selection leaves."""

    @classmethod
    def of(cls, function: Function, selection: Selection) -> "Inputs | None":
        """None unless the selection leaves one real argument free. Inputs outside the function's domain count too."""
        dtype, arguments = selection.dtype, function.arguments
        spans = [selection.span(argument) for argument in arguments]
        fixed = [span.low if span and span.low == span.high else None for span in spans]
        if fixed.count(None) > 1 or any(argument.sample for argument in arguments):
            return None
        free = fixed.index(None) if None in fixed else 0
        fixed[free], ends = None, np.iinfo(dtype.rank_type)
        ranks = range(ends.min, ends.max + 1)
        if span := limits(replace(arguments[free], low=-math.inf, high=math.inf), selection.where, dtype=dtype):
            ranks = range(dtype.rank_of(span.low or -0.0), dtype.rank_of(span.high or 0.0) + 1)  # with both zeros
        within = str(StatedDomain(selection.where, selection.integer))
        return cls(function, dtype, tuple(fixed), ranks, selection.whole(arguments[free]), within)

    @property
    def argument(self) -> str:
        return self.function.argument_names[self.fixed.index(None)]

    @cached_property
    def stretches(self) -> list[range]:
        """The part of each binade that lies within `ranks`, in order."""
        cut = (r[bisect_left(r, self.ranks.start) : bisect_left(r, self.ranks.stop)] for r in self._binades())
        return sorted(filter(None, cut), key=lambda stretch: stretch.start)

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.stretches))

    @property
    def screened(self) -> bool:
        return self.size > _FEW and self.dtype.bits <= _MOST_SCREENED_BITS

    def batch(self, ranks: ArrayLike) -> Batch:
        free = self.dtype.numbers_at(ranks)
        return Batch(self.function, tuple(free if value is None else np.full(len(free), value) for value in self.fixed))

    def _binades(self) -> Iterator[range]:
        """The ranks of each sign and exponent. The subnormals count as a binade, and so does inf with the NaNs."""
        width = 2 ** (self.dtype.bits - 1)
        for start in range(0, np.iinfo(self.dtype.rank_type).max, width):
            # The binade starts at 2^power, so that every (width / 2^power)th of its numbers is whole.
            ranks, power = range(start, start + width), start // width + self.dtype.least_exponent - 2
            if self.whole and 0 <= power < self.dtype.greatest_exponent:
                ranks = ranks[:: max(1, width >> power)]
            elif self.whole:  # of the others, only 0 is whole
                ranks = ranks[: start == 0]
            if ranks:  # the rank of −x is ~rank
                yield from (ranks, range(~ranks[-1], ~ranks[0] + 1, ranks.step))


def as_array(ranks: range) -> NDArray[np.int64]:
    return ranks.start + ranks.step * np.arange(len(ranks))  # the stop of a range of doubles may not fit 64 bits


def chopped(ranks: range, size: int) -> Iterator[range]:
    return (ranks[start : start + size] for start in range(0, len(ranks), size))
