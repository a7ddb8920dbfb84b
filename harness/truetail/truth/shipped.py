"""The truth tables that come with the package."""

import sys
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from truetail.model.batch import Batch
from truetail.model.function import Floats, Function, Value
from truetail.truth.columns import Truths
from truetail_data import read_table

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Table:
    batch: Batch
    rows: dict[str, int]
    """By request, as text."""
    regions: NDArray[np.object_]
    decimals: list[str]
    sensitivities: Floats

    @cached_property
    def truths(self) -> Truths:
        """Worked out on first use, which in a large run is in a worker."""
        truths = Truths.unknown(len(self.decimals))
        for row, text in enumerate(self.decimals):
            truths.put_decimal(row, text)
        return truths

    def region(self, name: str) -> Batch:
        return self.batch.take(self.regions == name)

    def locate(self, batch: Batch) -> tuple[Indices, Indices]:
        """The rows of `batch` that the table holds, and their rows in the table."""
        likely = np.ones(len(batch), dtype=bool)
        for asked, held in zip(batch.columns, self.batch.columns, strict=True):
            if asked.dtype != object and len(batch) > len(held):  # spares a long sweep from writing out each request
                likely[likely] = np.isin(asked[likely].view(np.int64), held.view(np.int64)) | np.isnan(asked[likely])
        candidates = np.flatnonzero(likely)
        found = np.array([self.rows.get(line, -1) for line in batch.take(candidates).lines()], dtype=np.intp)
        return candidates[found >= 0], found[found >= 0]


@lru_cache(512)
def table(function: Function) -> Table:
    records = read_table(f"truth/{function.name}.csv") if function.built_in else []
    return Table(
        Batch.of(function, [_arguments(function, record["request"]) for record in records]),
        {record["request"]: row for row, record in enumerate(records)},
        np.array([sys.intern(record["region"]) for record in records], dtype=object),
        [record["truth"] for record in records],
        np.array([float(record["log2_sensitivity"]) for record in records]),
    )


def _arguments(function: Function, request: str) -> list[Value]:
    """As `Request.parse`, in a quarter of the time, since truetail wrote these requests itself."""
    numbers = map(float, request.split()[1:])
    return [tuple(islice(numbers, int(next(numbers)))) if a.sample else next(numbers) for a in function.arguments]
