"""The part of a function's domain that a subject claims, and requests that make up for those outside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from truetail.inputs.chunks import Part, part_sizes
from truetail.inputs.ranges import Range
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch
from truetail.model.function import Function, Mask

_PILOT = 256
"""How many trial draws show what share of a region lies inside."""
_RARE = 8
"""If under one draw in so many meets the domain, throwing away the others is too slow."""
_FIRST_PART = 2**30
"""The number of the first part. No sweep has so many parts, so its random numbers are never used again here."""


@dataclass(frozen=True)
class StatedDomain:
    where: tuple[Range, ...] = ()
    integer: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    """Regions, by their full names."""
    gaps: tuple[Range, ...] = ()
    """The ranges that `skip` lists."""

    def __str__(self) -> str:
        whole, left_out = (f"whole {name}" for name in self.integer), (f"not {one}" for one in (*self.skip, *self.gaps))
        return ", ".join([*map(str, self.where), *whole, *left_out])

    def holds(self, batch: Batch) -> Mask:
        """Which requests it admits. `skip` cannot be tested, since a request has no region."""
        mask = Selection(where=self.where, integer=self.integer).admits(batch)
        for name in self.integer:
            mask &= True if (column := batch.column(name)).dtype == object else np.isfinite(column)
        for gap in self.gaps:
            mask &= ~gap.holds(batch.column(gap.name))
        return mask

    def narrow(self, selection: Selection) -> Selection:
        return replace(selection, where=(*selection.where, *self.where), integer=(*selection.integer, *self.integer))

    def meets(self, function: Function, selection: Selection) -> bool:
        """Whether each argument has a value that both allow."""
        return not self.narrow(selection).misfit(function)

    def make_up(self, parts: Sequence[Part], selection: Selection) -> Iterator[Part]:
        """For the parts of one function: in each region, about as many requests inside as the parts have outside.

        They come from the region's own draws, so that a wide range such as x=0..inf leaves a region what it is. Only a
        range that everyday draws seldom meet is drawn from directly.
        """
        function = parts[0].function
        if not (self.where or self.integer) or not self.meets(function, selection):
            return
        everyday = selection.draw(function, function.regions[0].name, _PILOT, _FIRST_PART)
        rare = tuple(span for span in self.where if span.holds(everyday.column(span.name)).mean() < 2 / _RARE)
        steered = replace(self, where=rare).narrow(selection)
        for label, group in groupby(parts, key=lambda part: part.region):
            region = function.region(label) or function.regions[0]
            if label in self.skip or region.fixed or label == "invalid":
                continue
            own = list(group)
            outside = round((1 - self.holds(own[0].make()).mean()) * sum(part.size for part in own))
            if region is function.regions[0] or self._reaches(function, region.name, selection, steered):
                for part, size in enumerate(part_sizes(outside), start=_FIRST_PART + 1):
                    yield Part(function, label, size, partial(self._inside, function, region.name, steered, size, part))

    def _reaches(self, function: Function, region: str, selection: Selection, steered: Selection) -> bool:
        """Whether the region overlaps the domain. If not, it gets no requests: df=1..3 has no huge df to offer."""
        usual = selection.draw(function, region, _PILOT, _FIRST_PART)
        spans = {name: np.sort(np.hstack(usual.column(name).tolist()))[[0, -1]] for name in function.argument_names}
        return (
            all(spans[span.name][0] <= span.high and span.low <= spans[span.name][1] for span in self.where)
            and all(np.ceil(spans[name][0]) <= spans[name][1] for name in self.integer)
            and bool(self.holds(steered.draw(function, region, _PILOT, _FIRST_PART)).mean() >= 1 / _RARE)
        )

    def _inside(self, function: Function, region: str, selection: Selection, size: int, part: int) -> Batch:
        """The region's draws that fall inside. If they are too few, the rest are drawn from the domain's ranges."""
        batch = selection.draw(function, region, 2 * _RARE * size, part)
        inside = batch.take(self.holds(batch))
        if len(inside) < size:
            inside = Batch.joined([inside, self.narrow(selection).draw(function, region, size, part)])
        return inside.take(slice(size))
