"""Many requests for one function, kept in columns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truetail.model.catalogue import find
from truetail.model.dtype import FLOAT64, Dtype
from truetail.model.function import Column, Floats, Function, Mask, Value
from truetail.model.request import Request, format_value

Rows = NDArray[Any] | slice
"""Picks rows: indices, a mask or a slice."""


def sample_column(samples: Iterable[Iterable[float]]) -> Column:
    return np.fromiter((tuple(map(float, sample)) for sample in samples), dtype=object)


@dataclass(frozen=True, eq=False)
class Batch:
    function: Function
    columns: tuple[Column, ...]

    @classmethod
    def of(cls, function: Function, rows: Sequence[Sequence[Any]]) -> "Batch":
        """From the arguments of each request."""
        columns = ((argument, [row[i] for row in rows]) for i, argument in enumerate(function.arguments))
        return cls(function, tuple(sample_column(c) if a.sample else np.array(c, dtype=float) for a, c in columns))

    @classmethod
    def parse(cls, function: Function, lines: Iterable[str]) -> "Batch":
        """From requests of this function, as text."""
        return cls.of(function, [Request.parse(line).args for line in lines])

    @classmethod
    def grouped(cls, requests: Iterable[Request]) -> list["Batch"]:
        """A batch for each function, in order of first appearance."""
        groups: dict[str, list[tuple[Value, ...]]] = {}
        for request in requests:
            groups.setdefault(request.function, []).append(request.args)
        return [cls.of(find(name), rows) for name, rows in groups.items()]

    @classmethod
    def joined(cls, batches: Sequence["Batch"]) -> "Batch":
        columns = zip(*(batch.columns for batch in batches), strict=True)
        return cls(batches[0].function, tuple(np.concatenate(parts) for parts in columns))

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Request]:
        return (Request(self.function.name, row) for row in self.rows())

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """The arguments of each request, as Python floats and tuples."""
        return zip(*(column.tolist() for column in self.columns), strict=True)

    def request(self, row: int) -> Request:
        return Request(self.function.name, tuple(column.item(row) for column in self.columns))

    def column(self, name: str) -> Column:
        return self.columns[self.function.argument_names.index(name)]

    def take(self, rows: Rows) -> "Batch":
        return Batch(self.function, tuple(column[rows] for column in self.columns))

    def mapped(self, converts: Iterable[Callable[[Floats], Floats]]) -> "Batch":
        """With one conversion applied to each argument, and for a sample to its members."""
        columns = (
            sample_column(convert(np.array(s, dtype=float)) for s in column)
            if column.dtype == object
            else convert(column)
            for convert, column in zip(converts, self.columns, strict=True)
        )
        return Batch(self.function, tuple(columns))

    def rounded(self, dtype: Dtype) -> "Batch":
        return self if dtype == FLOAT64 else self.mapped([dtype.round] * len(self.columns))

    def valid(self) -> Mask:
        """`Function.admits` for each request, in whole columns where the ranges alone decide."""
        if self.function.special_domain or any(argument.sample for argument in self.function.arguments):
            return np.array([self.function.admits(*row) for row in self.rows()], dtype=bool)
        mask = np.ones(len(self), dtype=bool)
        for argument, column in zip(self.function.arguments, self.columns, strict=True):
            mask &= (argument.low <= column) & (column <= argument.high)
            if argument.whole:
                mask &= np.isfinite(column) & (np.floor(column) == column)
        return mask

    def lines(self, hexadecimal: bool = False) -> list[str]:
        """The requests as the protocol sends them, with no line ends. Counts stay decimal."""
        words: list[Iterable[str]] = []
        for argument, column in zip(self.function.arguments, self.columns, strict=True):
            as_hex = hexadecimal and argument.kind != "count"
            if argument.sample:
                words.append([format_value(sample, as_hex) for sample in column])
            elif as_hex:
                words.append(map(float.hex, column.tolist()))
            else:  # format_number, without a Python call for each value
                words.append(map(str.removesuffix, map(repr, column.tolist()), repeat(".0")))
        return list(map(" ".join, zip(repeat(self.function.name), *words)))
