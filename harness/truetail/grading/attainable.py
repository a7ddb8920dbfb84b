"""Whether a function really returns an answer, for some inputs within 4ε of a request's.

The allowance is a linear estimate, and can exceed the function's whole range: by it, sin(1e20) could be 5. Where it may
be that large, an answer is excused only if the truth at some moved inputs reaches it. A continuous function takes every
value between two of its own, so a truth beyond the answer will do. At a peak the allowance is too small instead, as the
slope is 0 there. The slope at the next number shows that, and the same search then decides.

A *move* is a change to each input, in units of ε times that input. Its *height* is the truth there, with the sign that
makes the way to the answer upwards. The search tries doubles first, since their truths are cheap: each input alone,
then all together along the diagonal that rises most. A peak may lie between two doubles, so it then climbs through real
inputs, by a compass search (Kolda, Lewis and Torczon, SIAM Review 45, 2003) that fits a parabola near a peak.
It climbs to the nearest peak, so it can miss a higher one.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, Protocol

import numpy as np
from mpmath import mp, mpf
from numpy.typing import NDArray

from truetail.grading import measure
from truetail.grading.standard import Standard
from truetail.model.batch import Batch
from truetail.model.dtype import Dtype
from truetail.model.flat import Flat
from truetail.model.function import LARGEST, SMALLEST, Argument, Floats, Function, Mask, Returns, Value
from truetail.model.request import Request
from truetail.truth.columns import FAR, Truths

_LINEAR = 1 / 16
"""An allowance below this share of the distance to 0 or ±1 is right to a few percent, and is trusted."""
_REACH = 5
"""The longest move. It is one more than 4, since moved inputs are rounded to doubles."""
_MOST_INPUTS = 400
"""The work grows with the square of a sample's size, so for a larger one the allowance is trusted."""
_MOST_STEPS = 100
"""Of a climb in one direction. That is enough to come within 16 digits of a peak that is a cusp."""
_FLAT = 100
"""A climb ends at a peak once the neighbouring heights are this many times nearer than the answer is."""
_MOST_CHANGE = 2**24
"""The largest factor between one step and the next. A parabola's vertex is found in doubles, and is no more exact."""
_FIRST_STEPS = (-2200, -4)
"""log2 of the shortest and longest first step. A longer one could skip the nearest peak, and end at the edge."""

_RANGES = {
    Returns.DENSITY: (0, np.inf),
    **dict.fromkeys((Returns.LOWER_TAIL, Returns.UPPER_TAIL, Returns.ONE_SIDED_P, Returns.TWO_SIDED_P), (0, 1)),
    **dict.fromkeys((Returns.LOG_LOWER_TAIL, Returns.LOG_UPPER_TAIL), (-np.inf, 0)),
}


class TruthSource(Protocol):
    def moved_truths(self, batch: Batch) -> Truths: ...

    def precise_truth(self, request: Request, digits: int) -> mpf | None: ...


def out_of_range(function: Function, got: Floats, standard: Standard) -> Mask:
    """What the meaning of the value rules out whatever the inputs, such as a probability above 1."""
    low, high = _RANGES.get(function.returns, (-np.inf, np.inf))
    return (got < low) | (got > high * (1 + 10**-standard.digits))


def doubtful(function: Function, truths: Truths, sensitivities: Floats, dtype: Dtype) -> Mask:
    """Where the allowance is large beside the distance to 0 or to ±1, at which the built-in functions level off.

    A user's function may level off anywhere, as 1000 + sin x does, so its allowance is always in doubt.
    """
    with np.errstate(all="ignore"):
        room = np.fmin(1, np.abs(1 - 1 / np.abs(truths.nearest())))
    return (measure.allowances(sensitivities, truths, dtype) > _LINEAR * room) | (not function.built_in)


def beside(batch: Batch, dtype: Dtype) -> Batch:
    """Each input moved to the next number of the dtype. A sample's values go down and up in turn, which spreads it."""

    def move(argument: Argument, values: Floats) -> Floats:
        if argument.kind == "count" or argument.whole:
            return values
        moved = dtype.beyond(values, _in_turn(len(values)) if argument.sample else 1)
        free = (argument.low < values) & (values < min(argument.high, dtype.largest)) & (values != 0)
        return np.where(free, np.clip(moved, argument.low, argument.high), values)

    return batch.mapped(partial(move, argument) for argument in batch.function.arguments)


def at_peaks(
    batch: Batch, sensitivities: Floats, next_ones: Floats, dtype: Dtype, source: TruthSource
) -> tuple[Mask, Floats]:
    """Where the slope changes from one number to the next, and there a sensitivity that covers all moves of 4ε.

    `next_ones` are the sensitivities `beside` the requests. All are log2. At a peak the slope is 0, and grows in
    proportion to the distance, which is 8 ulps at most.
    """
    with np.errstate(invalid="ignore"):
        bent = np.abs(next_ones - sensitivities) > _LINEAR
    steepest = np.maximum(sensitivities, next_ones)
    for row in np.flatnonzero(bent).tolist():
        # The slope changes at a jump too, as where a parameter ends a series. A minute move tells the two apart.
        box = _Box(batch.function, batch.request(row).args, dtype)
        height, minute = partial(box.height, 1, source), np.full(box.size, Fraction(1, 2**30))
        try:
            bent[row] = mp.mag(height(minute) - height(0 * minute)) < steepest[row] - dtype.bits - 15
        except _NoHeight:
            bent[row] = False
    return bent, np.where(bent, steepest + 3, sensitivities)


def _in_turn(count: int) -> NDArray[np.int64]:
    return np.resize([-1, 1], count)


def reached(
    batch: Batch, truths: Truths, got: Floats, excess: Floats, standard: Standard, source: TruthSource
) -> tuple[Mask, Mask]:
    """The answers that some move reaches, and those of the rest whose search lacked a truth.

    `excess` is log2 of each error over its allowance.
    """
    dtype = standard.dtype
    got = np.clip(got, -dtype.largest, dtype.largest)
    size = np.maximum(np.abs(got), dtype.smallest_normal)
    slack = max(10**-standard.digits, dtype.epsilon) * size
    scale = np.maximum(np.frexp(size)[1], np.where(truths.hi == 0, -FAR, truths.exponent))
    hi, lo = _scaled(truths, scale)
    gap = (np.ldexp(got, -scale) - hi) - lo
    signs, goals = np.sign(gap), np.abs(gap) - np.ldexp(slack, -scale)
    boxes = [_Box(batch.function, args, dtype) for args in batch.rows()]
    found, unknown = np.array([box.size > _MOST_INPUTS for box in boxes]), np.zeros(len(batch), dtype=bool)

    def try_doubles(moves: dict[int, Floats]) -> dict[int, Floats]:
        """The heights above the request's own truth, for the rows that are still not reached. One batch serves all."""
        if not moves:
            return {}
        every, end, left = source.moved_truths(Batch.joined([boxes[row].moved(m) for row, m in moves.items()])), 0, {}
        for row, own in moves.items():
            moved = every.take(slice(end, end := end + len(own)))
            moved_hi, moved_lo = _scaled(moved, scale[row])
            heights = signs[row] * ((moved_hi - hi[row]) + (moved_lo - lo[row]))
            # A truth of NaN counts too: beside a point where the function has no value, it may have any.
            found[row] = np.any(moved.known & ~(heights < goals[row]))
            unknown[row] |= not moved.known.all()
            if not found[row]:
                left[row] = np.where(moved.known, heights, -np.inf)
        return left

    axes = {row: np.eye(box.size) for row, box in enumerate(boxes) if 0 < box.size <= _MOST_INPUTS}
    alone = try_doubles({row: _REACH * np.vstack([axis, -axis]) for row, axis in axes.items()})
    diagonals = {row: _diagonal(*np.split(heights, 2)) for row, heights in alone.items()}
    lengths = np.arange(-_REACH, _REACH + 1.0)
    together = try_doubles({row: np.outer(lengths, diagonal) for row, diagonal in diagonals.items()})
    for row, heights in together.items() if not batch.function.returns.monotone else ():
        # The first step is the one at which the slope would lead to the answer.
        step = Fraction(2) ** math.floor(np.clip(2 + excess[row], *_FIRST_STEPS))
        # Not from a corner, where the climb could end at once on a slope that leads out of reach.
        start = int(lengths[1 + np.argmax(heights[1:-1])]) * diagonals[row]
        height = partial(boxes[row].height, int(signs[row]), source)
        try:
            directions = [diagonals[row], *axes[row].astype(int)] if boxes[row].size > 1 else [diagonals[row]]
            found[row] = _climbs(height, mpf(signs[row] * got[row] - slack[row]), start, directions, step)
        except _NoHeight:
            unknown[row] = True
    return found, unknown & ~found


def _diagonal(above: Floats, below: Floats) -> NDArray[np.int64]:
    """The better way for each input. Those with no better way go apart, as the equal values of a sample must."""
    return np.where(above == below, _in_turn(len(above)), np.where(above > below, 1, -1))


class _NoHeight(Exception):
    """A move has no truth."""


Move = NDArray[Any]
"""In exact fractions, since a step may be far shorter than the spacing of doubles."""


def _climbs(height: Callable[[Move], mpf], goal: mpf, move: Move, directions: list[Move], first: Fraction) -> bool:
    """Whether the height reaches the goal, on a climb to the nearest peak in each direction in turn."""
    best = height(move)
    for direction in directions:
        step = first
        for _ in range(_MOST_STEPS):
            stride = step * direction.astype(object)
            trials = [np.clip(move + side * stride, -_REACH, _REACH) for side in (1, -1)]
            ahead, behind = heights = [best if np.array_equal(trial, move) else height(trial) for trial in trials]
            if not all(each < goal for each in (*heights, best)):
                return True
            flat, bend = min(goal - best, abs(best)) / _FLAT, (best - ahead) + (best - behind)
            if (gain := max(heights) - best) > 0:
                # A step that gains next to nothing grows at once, but not past the longest first step.
                longer = min(step * _factor(flat / gain), Fraction(2) ** _FIRST_STEPS[1])
                move, best, step = trials[behind > ahead], max(heights), max(2 * step, longer)
            elif best - min(heights) <= flat:
                break
            elif mp.isinf(bend):
                step /= 4
            else:  # the better a parabola foretells the height at its vertex, the closer that is to the peak
                offset = float((ahead - behind) / bend / 2)
                vertex = np.clip(move + Fraction(offset) * stride, -_REACH, _REACH)
                top = best if (stays := np.array_equal(vertex, move)) else height(vertex)
                miss = 0 if stays else abs(top - best - bend * offset**2 / 2)
                move, best = (vertex, top) if top > best else (move, best)
                step *= min(_factor(mp.sqrt(max(miss, flat) / bend)), Fraction(1, 4))
    return False


def _factor(ratio: mpf) -> Fraction:
    """A power of two close to the ratio, within the bounds on the change of a step."""
    return Fraction(2) ** int(mp.log(max(1 / _MOST_CHANGE, min(_MOST_CHANGE, ratio)), 2))


def _exact(dyadic: Fraction) -> mpf:
    return mp.ldexp(mp.convert(dyadic.numerator), 1 - dyadic.denominator.bit_length())


def _scaled(truths: Truths, scale: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """The two parts of each truth, over 2^scale. One that would overflow is cut, and is still far beyond any answer."""
    shift = np.clip(truths.exponent - scale, -FAR, 900)
    return np.ldexp(np.clip(truths.hi, -(2.0**100), 2.0**100), shift), np.ldexp(truths.lo, shift)


class _Box:
    """The inputs around one request, with a sample's values laid out flat.

    `size` counts those that can move. Counts, zeros and ends of a range add nothing to the allowance, and stay put.
    """

    def __init__(self, function: Function, args: tuple[Value, ...], dtype: Dtype) -> None:
        self._function, self._flat = function, Flat(function.arguments, args, float)
        centre, arguments = np.array(self._flat.numbers), self._flat.arguments
        self._low, self._high = np.clip([(a.low, a.high) for a in arguments], -LARGEST, LARGEST).T
        real = np.array([argument.kind != "count" for argument in arguments])
        # The largest double is only where the doubles end, so an argument there can still move inwards.
        inside = ((self._low < centre) & (centre < self._high)) | (np.abs(centre) == LARGEST)
        self._free = real & inside & (centre != 0)
        self._unit = np.maximum(np.abs(centre[self._free]) * dtype.epsilon, SMALLEST)
        self.size = len(self._unit)

    def moved(self, moves: Floats) -> Batch:
        """A request for each row of moves, rounded to doubles."""
        points, free = np.tile(self._flat.numbers, (len(moves), 1)), self._free
        with np.errstate(over="ignore"):
            points[:, free] = np.clip(points[:, free] + moves * self._unit, self._low[free], self._high[free])
        return Batch.of(self._function, [self._flat.nested(point) for point in points.tolist()])

    def height(self, sign: int, source: TruthSource, move: Move) -> mpf:
        """At inputs that are not rounded. The finer the move, the more digits its truth needs."""
        point, bits = list(self._flat.numbers), max(Fraction(each).denominator.bit_length() for each in move.tolist())
        for i, unit, each in zip(np.flatnonzero(self._free), self._unit.tolist(), move.tolist(), strict=True):
            point[i] = min(max(Fraction(point[i]) + each * Fraction(unit), self._low.item(i)), self._high.item(i))
        args = tuple(_exact(value) if isinstance(value, Fraction) else value for value in self._flat.nested(point))
        if (truth := source.precise_truth(Request(self._function.name, args), 40 + bits // 3)) is None:
            raise _NoHeight
        return mp.fmul(sign, truth, exact=True)
