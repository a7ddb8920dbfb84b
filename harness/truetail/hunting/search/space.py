"""The requests that a hunt may make of one function, as points with an axis for each number and three for a sample."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from truetail.hunting.search import samples
from truetail.hunting.search.axes import Axis, Integers
from truetail.hunting.search.bounds import Bounds, unusual
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch, sample_column
from truetail.model.function import LARGEST, Argument, Floats, Function, Mask, Region

_SURVEY = 1000  # draws that show how far a region reaches
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, as in Fibonacci hashing


def fingerprints(keys: NDArray[np.generic]) -> Integers:
    """A hash of each row of a matrix of 64-bit values."""
    mixed = np.zeros(len(keys), dtype=np.uint64)
    for column in keys.T:
        mixed = (mixed ^ np.ascontiguousarray(column).view(np.uint64)) * _MIXER
        mixed ^= mixed >> np.uint64(29)
    return mixed.view(np.int64)


class Space:
    def __init__(
        self, function: Function, selection: Selection, integer: Collection[str] = (), skip: Collection[str] = ()
    ) -> None:
        """`integer` names the arguments that the subject itself takes whole, and `skip` the regions that it skips."""
        self.function = function
        self.regions, self._skip = selection.random_regions(function, skip), skip
        selection = replace(selection, functions=(), integer=(*selection.integer, *integer))
        # `span` rounds to the dtype. As written, `--where x=0.1` would admit no float.
        self._selection = replace(selection, where=tuple(filter(None, map(selection.span, function.arguments))))
        # An axis for each argument. For a sample, it limits each member.
        self._members = [self._axis(argument, argument.name in integer) for argument in function.arguments]
        self.axes: list[Axis] = []
        self.axis_names: list[str] = []
        self.axis_arguments: list[Argument] = []
        self._slots: list[slice] = []  # for each argument, its part of `axes`
        for argument, axis in zip(function.arguments, self._members, strict=True):
            own = samples.AXES if argument.kind == "sample" else (axis,)
            self._slots.append(slice(len(self.axes), len(self.axes) + len(own)))
            self.axes += own
            self.axis_names += [name.format(argument.name) for name in (samples.NAMES if len(own) > 1 else ["{}"])]
            self.axis_arguments += [argument] * len(own)
        self._bounds: list[Bounds] = []
        unlimited = Selection(dtype=selection.dtype)
        self._skipped = [
            unusual(self.axes, self._survey(region, unlimited), self._survey(function.regions[0], unlimited))
            for region in unlimited.random_regions(function)
            if region.name in skip
        ]
        if selection.regions:
            self._bounds = [Bounds(self.axes, self._survey(r, self._selection)) for r in self.regions]
            low, high = np.min([f.low for f in self._bounds], axis=0), np.max([f.high for f in self._bounds], axis=0)
            whole = np.all([bounds.whole for bounds in self._bounds], axis=0)
            self.axes = [replace(a, low=low[i], high=high[i], whole=whole[i]) for i, a in enumerate(self.axes)]

    def everyday(self) -> "Space":
        """The part that the first selected region spans. That is the everyday one, unless `--region` leaves it out."""
        return Space(self.function, replace(self._selection, regions=(self.regions[0].name,)), skip=self._skip)

    def _axis(self, argument: Argument, finite: bool) -> Axis:
        whole, span = self._selection.whole(argument), self._selection.span(argument) or argument
        low, high = float(np.ceil(span.low)) if whole else span.low, min(span.high, LARGEST) if finite else span.high
        unit = (argument.low, argument.high) == (0, 1)
        return Axis(low, high, whole, unit, scales=argument.kind != "count" and not unit)

    def draw(self, rng: Generator, count: int, plain: bool = False) -> Batch:
        """From the regions, in random order. The first (the everyday one) gives a quarter, or if `plain` all."""
        weights = np.ones(1 if plain else len(self.regions))
        weights[0] = max(1, (len(weights) - 1) / 3)
        counts = rng.multinomial(max(count, 1), weights / weights.sum()).tolist()
        shares = zip(self.regions, counts, strict=False)
        parts = [self._selection.draw(self.function, r.name, n, int(rng.integers(2**62))) for r, n in shares if n]
        return Batch.joined(parts).take(rng.permutation(sum(counts)))

    def _survey(self, region: Region, selection: Selection) -> Floats:
        return self.points(replace(selection, seed=0).draw(self.function, region.name, _SURVEY, part=0))

    def points(self, batch: Batch) -> Floats:
        return np.column_stack([samples.measured(c) if c.dtype == object else c for c in batch.columns])

    def moved(self, batch: Batch, points: Floats) -> Batch:
        """Each request, taken to a new point. A sample keeps the pattern of its values."""
        points = np.column_stack([a.fitted(np.where(np.isnan(v), a.low, v)) for a, v in self._along(points)])
        columns = [
            sample_column(map(samples.reshaped, column, *points[:, slot].T.tolist()))
            if column.dtype == object
            else points[:, slot.start].copy()
            for column, slot in zip(batch.columns, self._slots, strict=True)
        ]
        return self.fitted(Batch(self.function, tuple(columns)))

    def fitted(self, batch: Batch) -> Batch:
        """With every number clipped to its limits, and rounded to a whole number or to the dtype where it has to be."""
        return batch.mapped(axis.fitted for axis in self._members).rounded(self._selection.dtype)

    def admits(self, batch: Batch) -> Mask:
        mask = batch.valid() & self._selection.admits(batch)
        points = self.points(batch) if self._skipped or self._bounds else np.empty(0)
        for skipped in self._skipped:
            mask &= ~skipped(points)
        return mask & np.any([b.holds(points).all(axis=1) for b in self._bounds], axis=0) if self._bounds else mask

    def between(self, start: Batch, end: Batch, steps: int, keep_whole: bool = False) -> Batch:
        """For each pair, so many requests on the way from one to the other.

        With `keep_whole`, what is whole at both ends stays so, and so does a relation such as k = n − 1.
        """
        rows = np.repeat(np.arange(len(start)), steps)
        share = np.tile(np.arange(1, steps + 1) / (steps + 1), len(start))
        first, last = self.points(start)[rows], self.points(end)[rows]
        points = np.column_stack([a.between(first[:, i], last[:, i], share) for i, a in enumerate(self.axes)])
        whole = keep_whole & (first == np.rint(first)) & (last == np.rint(last)) & [not a.unit for a in self.axes]
        points = np.where(whole, np.rint(points), points)
        for i, j in combinations(range(len(self.axes)), 2) if keep_whole else ():
            apart = first[:, j] - first[:, i]
            kept = whole[:, i] & whole[:, j] & (apart == last[:, j] - last[:, i]) & (np.abs(apart) < 10)
            points[kept, j] = (points[:, i] + apart)[kept]
        return self.moved(start.take(rows), points)

    def places(self, points: Floats) -> Floats:
        """Coordinates for measuring distance: each axis's warped magnitude, then the sign of each signed axis.

        With samples, the last is the widest of their ranges. It sets the size of the variance, which the scales alone
        do not show if the larger sample is constant.
        """
        places = [axis.warp(values) for axis, values in self._along(points)]
        places += [(values < 0).astype(float) for axis, values in self._along(points) if axis.low < 0]
        ranges = [points[:, s.start] * points[:, s.start + 1] for s in self._slots if s.stop - s.start > 1]
        places += [samples.AXES[0].warp(np.max(ranges, axis=0))] if ranges else []
        return np.column_stack(places)

    def cells(self, points: Floats, width: float) -> Integers:
        """A key for the cell that each point lies in. With more axes the cells are wider, to keep their number down."""
        places = self.places(points)
        places[:, : len(self.axes)] /= width * 2 ** min(len(self.axes) - 2, 2.5)
        return fingerprints(np.floor(places).astype(np.int64))

    def _along(self, points: Floats) -> Iterator[tuple[Axis, Floats]]:
        return zip(self.axes, points.T, strict=True)
