"""Requests in parts and chunks. These hold a way to make the requests, so they are cheap to send to a worker."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, groupby, pairwise

import numpy as np

from truetail.model.batch import Batch
from truetail.model.function import Function

LARGEST_CHUNK = 16_384  # a run holds only a few chunks at a time, so this bounds its memory
_SMALLEST_CHUNK = 768  # each chunk starts a subject's program anew, so a function's shipped requests share one
_SLOW_CHUNK = 50  # for a user's formula, which may take seconds a request: progress is shown chunk by chunk


@dataclass(frozen=True, eq=False)
class Part:
    """Some requests of one region. `shipped` ones have their truth, and R's answer, in the package."""

    function: Function
    region: str
    size: int
    make: Callable[[], Batch]
    shipped: bool = False


def part_sizes(count: int, slow: bool = False) -> list[int]:
    """Each part has its own random numbers, so the sizes must not depend on the machine or the number of workers."""
    step = _SLOW_CHUNK if slow and count <= 4096 else 256 if count <= 16_384 else 2048
    return [min(step, count - start) for start in range(0, count, step)]


def listed(batch: Batch, region: str, shipped: bool = False) -> Iterator[Part]:
    for start, end in pairwise(accumulate(part_sizes(len(batch), slow=not batch.function.built_in), initial=0)):
        rows = batch.take(slice(start, end))
        yield Part(batch.function, region, len(rows), partial(rows.take, slice(None)), shipped)


def unseen(batch: Batch, seen: set[str]) -> Batch:
    """The requests that are not in `seen`, each once. They are added to it."""
    rows = {line: row for row, line in enumerate(batch.lines()) if line not in seen}
    seen.update(rows)
    return batch.take(np.array(sorted(rows.values()), dtype=int))


@dataclass(frozen=True, eq=False)
class Chunk:
    """Parts of one function, which are answered together."""

    parts: tuple[Part, ...]

    @property
    def function(self) -> Function:
        return self.parts[0].function

    @property
    def size(self) -> int:
        return sum(part.size for part in self.parts)

    def batch(self) -> Batch:
        return Batch.joined([part.make() for part in self.parts])

    def regions(self) -> Iterator[tuple[str, slice]]:
        start = 0
        for region, parts in groupby(self.parts, key=lambda part: part.region):
            size = sum(part.size for part in parts)
            yield region, slice(start, start + size)
            start += size


def chunked(parts: Iterable[Part]) -> list[Chunk]:
    """Enough chunks to share among workers, each large enough to make its fixed costs small."""
    chunks = []
    for function, group in groupby(parts, key=lambda part: part.function):
        own, held = list(group), list[Part]()
        least = _SMALLEST_CHUNK if function.built_in else _SLOW_CHUNK
        room = min(LARGEST_CHUNK, max(least, sum(part.size for part in own) // 12))
        for part in own:
            if held and sum(p.size for p in held) + part.size > room:
                chunks.append(Chunk(tuple(held)))
                held = []
            held.append(part)
        chunks.append(Chunk(tuple(held)))
    return chunks
