"""The points of the plots: a bounded share of the grades, with each request written once for all subjects."""

import math
import time
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import islice
from typing import Any

import numpy as np

from truetail.grading import measure
from truetail.grading.grades import Grade, Grades
from truetail.model.batch import Batch
from truetail.model.function import Floats, Function, Mask
from truetail.model.request import Request
from truetail.numerals import format_number
from truetail.results.record import Record
from truetail.results.tallies import Tally
from truetail.truth import service
from truetail.truth.columns import Truths

# Limits that keep the page small and quick: for all subjects, for distinct requests, and for one function.
_MOST_POINTS = 64_000
_MOST_REQUESTS = 24_000
_MOST_IN_A_PLOT = 4000
_SECONDS_OF_MPMATH = 0.4  # for the allowances of all plots
_SAMPLE_AXES = ("size of {}", "sd of {}", "|mean| / sd of {}")


@dataclass
class _Block:
    batch: Batch
    truths: Truths
    excused: Mask


class Points:
    """A block is a list of requests, which subjects share. A series is one subject's grades on one block."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._blocks: list[_Block] = []
        self._known: dict[tuple[object, ...], int] = {}
        sizes = {key: sum(map(len, kept)) for key, kept in record.grades.items()}
        # Subjects share their requests, so a region counts once towards the requests.
        regions = {(function, region, size): size for (_, function, region), size in sizes.items()}
        quota = min(_level(sizes.values(), _MOST_POINTS), _level(regions.values(), _MOST_REQUESTS))
        self._quotas = {
            function: min(quota, _level((n for (f, _, _), n in regions.items() if f == function), _MOST_IN_A_PLOT))
            for function in {function for function, _, _ in regions}
        }

    def series(self, tally: Tally) -> Iterator[dict[str, Any]]:
        """Evenly spaced grades of one region. If any are left out, the worst cases are added so that they show."""
        kept = self._record.grades.get(tally.key, [])
        total = sum(map(len, kept))
        chosen = np.arange(count := min(total, self._quotas.get(tally.function, 0))) * total // max(count, 1)
        start, shown = 0, set()
        for grades in kept:
            rows = chosen[(start <= chosen) & (chosen < start + len(grades))] - start
            start += len(grades)
            if grades.graded[rows].any():
                shown.update(grades.ulps[rows].tolist())
                yield self._thinned(grades, rows)
        if len(chosen) < tally.cases:
            worst = {grade.request: grade for grade in confirmed(self._record, tally)}
            yield from (self._alone(g) for g in worst.values() if g.ulps not in shown or g.ulps == math.inf)

    def blocks(self) -> list[dict[str, Any]]:
        """The blocks that the series refer to. Call it after the last `series`."""
        written = [{"columns": _columns(b.batch), "valid": (1 * b.batch.valid()).tolist()} for b in self._blocks]
        numbers: dict[Function, list[int]] = {}
        for number, block in enumerate(self._blocks):
            numbers.setdefault(block.batch.function, []).append(number)
        for own in numbers.values():
            envelope = iter(self._envelope([self._blocks[number] for number in own], _SECONDS_OF_MPMATH / len(numbers)))
            for number in own:
                written[number]["envelope"] = list(islice(envelope, len(self._blocks[number].batch)))
        return written

    def _envelope(self, blocks: Sequence[_Block], seconds: float) -> list[int | None]:
        """The plots' shaded band: the digits that an error as large as the allowance leaves, in tenths.

        What only mpmath can give is worked out for so many `seconds` of processor time, the excused rows first.
        """
        batch, excused = Batch.joined([block.batch for block in blocks]), np.concatenate([b.excused for b in blocks])
        truths = Truths(*(np.concatenate([getattr(b.truths, field.name) for b in blocks]) for field in fields(Truths)))
        found = np.where(np.isfinite(truths.hi), service.quick_sensitivities(batch), -np.inf)
        rows, deadline = np.flatnonzero(np.isnan(found)), time.process_time() + seconds
        for row in rows[np.argsort(~excused[rows], kind="stable")].tolist():
            if time.process_time() < deadline:
                found[row] = service.sensitivities(batch.take(slice(row, row + 1)))[0]
        digits = measure.digits_of(measure.allowances(found, truths, self._record.standard.dtype))
        return _tenths(np.where(truths.known, digits, np.nan))

    def _thinned(self, grades: Grades, rows: np.ndarray) -> dict[str, Any]:
        batch = grades.batch.take(rows)
        # The bytes of a column of samples are the addresses of its tuples, which the record keeps alive.
        key = (batch.function.name, *(column.tobytes() for column in batch.columns))
        if key not in self._known:
            self._known[key] = len(self._blocks)
            self._blocks.append(_Block(batch, grades.truths.take(rows), np.zeros(len(rows), dtype=bool)))
        self._blocks[self._known[key]].excused |= grades.excused[rows]
        kinds = _kinds(grades.failed[rows], grades.excused[rows], grades.answers.values[rows])
        return {"block": self._known[key], "tenths": _tenths(grades.digits[rows]), "kinds": kinds}

    def _alone(self, grade: Grade) -> dict[str, Any]:
        [batch] = Batch.grouped([Request.parse(grade.request)])
        kinds = _kinds(not grade.passed, grade.excused, np.array([grade.got], dtype=float))
        truths = Truths.unknown(1)
        if grade.truth:
            truths.put_decimal(0, grade.truth)
        self._blocks.append(_Block(batch, truths, np.array([grade.excused])))
        return {"block": len(self._blocks) - 1, "tenths": _tenths(np.array([grade.digits])), "kinds": kinds}


def confirmed(record: Record, tally: Tally) -> list[Grade]:
    """The worst cases of a tally, whose truths the run has confirmed with mpmath."""
    found = [finding.worst for finding in record.findings or () if finding.function == tally.function]
    return [*filter(None, (tally.worst_failure, tally.worst)), *found]


def axes(function: Function) -> list[dict[str, Any]]:
    """One for each column of a block. A `share` lies between 0 and 1, and both of its ends matter."""
    return [
        {"name": name.format(argument.name), "share": (argument.low, argument.high) == (0, 1)}
        for argument in function.arguments
        for name in (_SAMPLE_AXES if argument.kind == "sample" else ("{}",))
    ]


def _level(sizes: Iterable[int], total: int) -> int:
    """The highest cap under which the sizes add up to no more than `total`, and at least 1."""
    counts = np.fromiter(sizes, dtype=int)
    return bisect_right(range(1, counts.max(initial=0) + 1), total, key=lambda cap: np.minimum(counts, cap).sum()) or 1


def _kinds(failed: Mask | bool, excused: Mask | bool, answers: Floats) -> list[int]:
    """As static/plots.js reads them: 0 passed, 1 excused, 2 failed, and 3 failed with no number."""
    return list((failed * (2 + np.isnan(answers)) + excused).tolist())


def _tenths(digits: Floats) -> list[int | None]:
    return [None if math.isnan(value) else math.floor(10 * value + 1e-9) for value in digits.tolist()]


def _columns(batch: Batch) -> list[list[str]]:
    """A sample takes three columns, as _SAMPLE_AXES names them."""
    columns: list[list[str]] = []
    for column in batch.columns:
        if column.dtype == object:
            columns.append([str(len(sample)) for sample in column])
            columns += ([f"{value:.3g}" for value in values] for values in zip(*map(_spread, column), strict=True))
        else:
            columns.append(list(map(format_number, column.tolist())))
    return columns


def _spread(sample: tuple[float, ...]) -> tuple[float, float]:
    """The standard deviation, and |mean| over it. Scaling by a power of two is exact, and keeps the squares finite."""
    if len(sample) < 2 or not all(map(math.isfinite, sample)):
        return math.nan, math.nan
    power = math.frexp(max(map(abs, sample)))[1]
    scaled = [math.ldexp(value, -power) for value in sample]
    mean = math.fsum(scaled) / len(sample)
    if min(scaled) == max(scaled):
        return 0.0, math.inf if mean else 0.0
    deviation = math.hypot(*(value - mean for value in scaled)) / math.sqrt(len(sample) - 1)
    return 2 * math.ldexp(deviation, power - 1), abs(mean) / deviation
