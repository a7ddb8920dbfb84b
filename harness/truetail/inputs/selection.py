"""Which requests a command is about: what `-f`, `--region`, `--where`, `--samples` and the like mean."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from numbers import Integral
from pathlib import Path

import numpy as np

from truetail.errors import UsageError, unknown
from truetail.inputs.chunks import Part, listed, part_sizes, unseen
from truetail.inputs.drawing import draw, limits
from truetail.inputs.narrowing import squeeze
from truetail.inputs.ranges import Range
from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue, matching
from truetail.model.dtype import FLOAT64, Dtype
from truetail.model.function import Argument, Function, Mask, Region
from truetail.text import counted
from truetail.truth import shipped

Tell = Callable[[str], None]

WHERE_SAMPLES = 1000
MOST_SAMPLES = 10**9
CUSTOM = "custom"
"""The region of requests that `--where` or a file gave."""


@dataclass(frozen=True)
class Selection:
    functions: tuple[str, ...] = ()
    regions: tuple[str, ...] = ()
    where: tuple[Range, ...] = ()
    integer: tuple[str, ...] = ()
    cases: Path | None = None
    samples: int | None = None
    seed: int | None = None
    dtype: Dtype = FLOAT64

    def __post_init__(self) -> None:
        if self.samples is not None and not (isinstance(self.samples, Integral) and 1 <= self.samples <= MOST_SAMPLES):
            raise UsageError(f"--samples must be a whole number from 1 to {MOST_SAMPLES:,}, not {self.samples!r}")
        if self.seed is not None and not (isinstance(self.seed, Integral) and self.seed >= 0):
            raise UsageError(f"--seed must be a whole number, 0 or more, not {self.seed!r}")
        if self.cases is not None and (self.samples is not None or self.regions):
            raise UsageError("--cases gives the very requests, so it goes with neither --samples nor --region")

    @property
    def fresh(self) -> bool:
        """Whether requests are drawn anew, in place of the shipped ones."""
        return self.samples is not None or self.seed is not None or bool(self.where or self.integer)

    def named(self) -> list[Function]:
        """The functions that `-f` picks; none without it."""
        return matching(self.functions)

    def chosen(self, offered: Callable[[str], bool] = lambda name: True) -> list[Function]:
        """The functions to draw requests for.

        Without `-f`, those that have all the arguments that `--where` and `--integer` name, or else any of them. Of
        these, the ones whose domain the ranges miss are dropped, unless none would be left.
        """
        functions = self.named() or list(catalogue().values())
        self.require_arguments(functions)
        if not self.functions and (limited := set(self._limited)):
            having_some = [f for f in functions if limited & set(f.argument_names)]
            having = [f for f in having_some if limited <= set(f.argument_names)] or having_some
            functions = [function for function in having if not self.misfit(function)] or having
        self.require_regions(region.name for function in functions for region in function.regions)
        return [function for function in functions if offered(function.name)]

    def require_arguments(self, functions: Iterable[Function]) -> None:
        """A limit on an argument that none of the functions has is a typo, which would otherwise go unnoticed."""
        names = [name for function in functions for name in function.argument_names]
        for name in self._limited:
            if name not in names:
                raise unknown("argument", name, names)

    def require_regions(self, regions: Iterable[str]) -> None:
        names = list(regions)
        for pattern in self.regions:
            if not any(fnmatchcase(name, pattern) for name in names):
                raise unknown("region", pattern, names)

    @property
    def _limited(self) -> list[str]:
        return [*(span.name for span in self.where), *self.integer]

    def whole(self, argument: Argument) -> bool:
        return argument.name in self.integer or argument.kind == "count" or argument.whole

    def span(self, argument: Argument) -> Range | None:
        """The values that are left to an argument; None if `--where` does not name it."""
        return limits(argument, self.where, self.whole(argument), self.dtype)

    def misfit(self, function: Function) -> str:
        """Why the ranges leave the function no request; empty if they leave some."""
        try:
            for argument in function.arguments:
                self.span(argument)
        except UsageError as error:
            return f"{function.name}: {error}"
        return ""

    def wants_region(self, name: str) -> bool:
        return not self.regions or any(fnmatchcase(name, pattern) for pattern in self.regions)

    def random_regions(self, function: Function, skip: Collection[str] = ()) -> list[Region]:
        """The selected regions from which any number of valid requests can be drawn, less those named in `skip`."""
        regions = (region for region in function.regions if not region.fixed and self.wants_region(region.name))
        return [region for region in regions if region.name not in ("invalid", *skip)]

    def admits(self, batch: Batch) -> Mask:
        """Which of some given requests lie within `-f`, `--where` and `--integer`."""
        mask = np.full(len(batch), not self.functions or batch.function in self.named())
        for name, column in zip(batch.function.argument_names, batch.columns, strict=True):
            for span in self.where:
                mask &= span.holds(column) if span.name == name else True
            if name in self.integer:
                mask &= np.array([np.all(np.floor(value) == value) for value in column], dtype=bool)
        return mask

    def parts(self, offered: Callable[[str], bool] = lambda name: True, tell: Tell = lambda text: None) -> list[Part]:
        if self.cases is None:
            return [part for function in self.chosen(offered) for part in self.parts_of(function)]
        from truetail.inputs.tables.cases import read_cases

        batches = read_cases(self.cases, self.named())
        self.require_arguments(batch.function for batch in batches)
        kept = [batch.take(self.admits(batch)) for batch in batches]
        if left_out := sum(map(len, batches)) - sum(map(len, kept)):
            tell(f"{self.cases}: left out {counted(left_out, 'row')} outside -f, --where or --integer")
        return [part for batch in kept for part in listed(batch.rounded(self.dtype), CUSTOM)]

    def parts_of(self, function: Function) -> list[Part]:
        parts = list(self._parts_of(function))
        if function.built_in:
            return parts
        # A user's truths are dear, so no request is asked twice. More of the first region make up `--samples`.
        seen: set[str] = set()
        found: dict[str, list[Batch]] = {}
        for part in parts:
            found.setdefault(part.region, []).append(unseen(part.make(), seen))
        if self.samples and (short := sum(part.size for part in parts) - len(seen)) > 0:
            first = function.region(parts[0].region) or function.regions[0]
            more = unseen(self.draw(function, first.name, 4 * short, len(parts) + 1), seen)
            found[parts[0].region].append(more.take(slice(short)))
        return [part for label, batches in found.items() for part in listed(Batch.joined(batches), label)]

    def _parts_of(self, function: Function) -> Iterator[Part]:
        if not self.regions and any(span.name in function.argument_names for span in self.where):
            yield from self._drawn(function, function.regions[0], self.samples or WHERE_SAMPLES, CUSTOM)
            return
        regions = [region for region in function.regions if self.wants_region(region.name)]
        drawn = [region for region in regions if self.fresh and not region.fixed]
        ends = np.cumsum([0, *(region.shipped for region in drawn)])
        if self.samples and drawn:  # they are shared among the regions as the shipped requests are
            ends = -(-ends * self.samples // ends[-1])
        for region, count in zip(drawn, np.diff(ends).tolist(), strict=True):
            yield from self._drawn(function, region, count, region.name)
        # A region that is a fixed list would add to the count that --samples gives, so then --region must name it.
        for region in regions if self.regions or self.samples is None else ():
            if region.fixed or not self.fresh:
                yield from self._shipped(function, region)

    def _shipped(self, function: Function, region: Region) -> Iterator[Part]:
        if not function.built_in or (region.by_dtype and self.dtype != FLOAT64):
            return self._drawn(function, region, region.shipped, region.name)
        batch = squeeze(shipped.table(function).region(region.name), self.dtype)
        return listed(batch.take(self.admits(batch)), region.name, shipped=self.dtype == FLOAT64)

    def _drawn(self, function: Function, region: Region, count: int, label: str) -> Iterator[Part]:
        if misfit := self.misfit(function):  # refused before any work starts
            raise UsageError(misfit)
        # Parts count from 1, since the shipped tables hold part 0 of seed 0.
        for part, size in enumerate(part_sizes(count, slow=not function.built_in), start=1):
            yield Part(function, label, size, partial(self.draw, function, region.name, size, part))

    def draw(self, function: Function, name: str, size: int, part: int) -> Batch:
        """From the region of this name. Each `part` has its own random numbers."""
        region, seed = next(region for region in function.regions if region.name == name), self.seed or 0
        return draw(function, region, size, seed, part=part, where=self.where, integer=self.integer, dtype=self.dtype)
