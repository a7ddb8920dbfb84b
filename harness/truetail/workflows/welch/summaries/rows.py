"""Summaries in the rows below, above or among the data.

A foot is the last few numbers of the two samples. Each possible foot gets a score: roughly the chance that rows of data
would look so much like a summary. The foot with the lowest score is left out if that is beyond doubt. In doubt the
table is refused, since either guess may be wrong. Summaries above or among the data are always refused.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from truetail.errors import UsageError
from truetail.inputs.tables.cells import quoted
from truetail.inputs.tables.columns import Values
from truetail.inputs.tables.sheet import HEAD
from truetail.inputs.tables.table import Table
from truetail.workflows.welch.summaries.labels import Label, Labels, labels_of
from truetail.workflows.welch.summaries.printed import ORDER_STATISTICS, Data, Printed, comparisons

_LONGEST = 24  # rows of a foot; Excel's descriptive statistics take 15
_BLOCKS = 40  # only so many blocks of rows are searched: if every block has a summary, the first ones show it
_CERTAIN, _DOUBTFUL = 1e-5, 0.04  # a foot is left out below the first score, and refused below the second
_SUSPECT = 1e-3  # the score for a refusal above or among the data, where summaries are rarer
# What each sign multiplies the score by. They are set so that no sign but a label refuses a table by itself.
_BY_LABEL = {Label.SUMMARY: 1e-4, Label.LEFT: 0.01, Label.RIGHT: 0.3}
_EMPTY_ROW = 0.1  # an empty row stands above the foot
_FINER_DIGITS = 0.1  # the foot has more decimals than the data
_UNEXPLAINED = 10  # for each number that has no label and is no statistic
_ONE_COLUMN = 8  # for each statistic that is given for one sample only
_REMEDY = "Remove it, or give --all-rows if it is data"


@dataclass
class _Foot:
    cuts: tuple[int, ...]
    """How many numbers of each sample stand above it."""
    rows: list[int]
    score: float = 1.0
    matches: list[tuple[int, str]] = field(default_factory=list)
    """Rows, with the statistic that each holds."""
    set_apart: bool = False
    """Whether more than its numbers tells it from the data: a label, more decimals or an empty row."""
    explained: bool = True
    """Whether each of its numbers is a statistic or has a label."""

    @property
    def certain(self) -> bool:
        return self.score < _CERTAIN and self.set_apart and self.explained and bool(self.matches)


def data_lengths(table: Table, samples: Sequence[Values], ignored: Collection[int] = ()) -> tuple[int, ...]:
    """How many of each sample's numbers are data. Labels are not looked for in the columns `ignored`."""
    labels = labels_of(table, {sample.column for sample in samples}, ignored)
    lengths = tuple(len(sample.rows) for sample in samples)
    with np.errstate(all="ignore"):
        search = _Search(table, samples, labels)
        foot = min(search.feet(), key=lambda foot: foot.score, default=None)
        if foot and foot.certain:
            lengths = foot.cuts
            held = ", ".join(dict.fromkeys(name for _, name in foot.matches))
            table.note(f"left out {table.lines_of(foot.rows)} as a summary of the data above ({held})")
        elif foot and foot.score < _DOUBTFUL:
            raise search.refusal(foot)
        elif foot and len(foot.rows) == 1 and [name for _, name in foot.matches] == ["mean", "mean"]:
            table.note(f"{table.lines_of(foot.rows)} is read as data, though it is near both means")
        _refuse_others(table, [_part(sample, slice(n)) for sample, n in zip(samples, lengths, strict=True)], labels)
    return lengths


def _refuse_others(table: Table, samples: Sequence[Values], labels: Labels) -> None:
    """Summaries above the data, and those of each of several blocks."""
    filled = sorted({row for sample in samples for row in sample.rows})
    in_foot = {text for row, (_, text) in labels.items() if row > filled[-1]}
    for row in filled:
        if row in labels and (labels[row][0] is Label.SUMMARY or labels[row][1] in in_foot):
            raise _Search(table, samples, labels).refusal(_Foot((), [row]))

    def refuse(search: _Search, longest: int, matches: int) -> None:
        for foot in search.feet(longest):
            if len(foot.matches) >= matches and foot.score < _SUSPECT:
                raise search.refusal(foot)

    refuse(_Search(table, [_part(s, slice(None, None, -1)) for s in samples], labels, step=-1), _LONGEST, matches=1)
    # A block ends at a label or an empty row. Its summary may have labels too, so earlier starts are tried as well.
    ends = [row for row in filled[:-1] if row in labels or table.lines[row + 1] > table.lines[row] + 1][:_BLOCKS]
    for index, end in enumerate([*ends, filled[-1]]):
        starts = {row + 1 for row in ends[max(0, index - 2) : index]}
        for start in sorted(starts | {0} if end < filled[-1] else starts):
            block = [_part(s, slice(bisect_left(s.rows, start), bisect_left(s.rows, end + 1))) for s in samples]
            refuse(_Search(table, block, labels), longest=4, matches=2)


class _Search:
    """Scores the possible feet of two samples. To search above the data, give the samples reversed and `step` −1."""

    def __init__(self, table: Table, samples: Sequence[Values], labels: Labels, step: int = 1) -> None:
        self.table, self.samples, self.labels, self.step = table, samples, labels, step
        self._printed, self._data = cache(self._read_cell), cache(self._read_data)  # the feet overlap

    def feet(self, longest: int = _LONGEST) -> Iterator[_Foot]:
        """A foot starts in one row for both samples, or right under the end of each."""
        ends = [[self.step * row for row in sample.rows[-longest:]] for sample in self.samples]
        starts = sorted({row for end in ends for row in end})[-longest:]
        sizes = [tuple(sum(row >= start for row in end) for end in ends) for start in starts]
        for size in dict.fromkeys(sizes + [(n, n) for n in range(1, min(longest, 8) + 1)]):
            cuts = tuple(len(sample.rows) - n for sample, n in zip(self.samples, size, strict=True))
            if min(cuts) >= 2 and (foot := self._scored(cuts)):
                yield foot

    def refusal(self, foot: _Foot) -> UsageError:
        row, side = foot.rows[0], "above" if self.step > 0 else "below"
        if foot.matches:
            row, name = min(foot.matches, key=lambda match: self.step * match[0])
            cause = f"this looks like the {name} of the values {side}, not like data"
        elif row in self.labels:
            cause = f"{quoted(self.labels[row][1])} marks a summary row, not data"
        else:
            cause = f"this stands apart from the values {side}, is beyond their range and has more decimals"
        if len(foot.rows) > 1:
            cause += f" (the summary seems to be {self.table.lines_of(foot.rows)})"
        return UsageError(f"{self.table.sheet.place(self.table.lines[row])}: {cause}. {_REMEDY}")

    def _scored(self, cuts: tuple[int, ...]) -> _Foot | None:
        tails = [sample.rows[cut:] for sample, cut in zip(self.samples, cuts, strict=True)]
        foot = _Foot(cuts, sorted({row for tail in tails for row in tail}, reverse=self.step < 0))
        first, before = foot.rows[0], foot.rows[0] - self.step
        label = self.labels[first][0] if first in self.labels else None
        gap = 0 <= before < len(self.table) and abs(self.table.lines[first] - self.table.lines[before]) > 1
        label = None if label is Label.RIGHT and not gap else label
        data = [self._data(side, cut) for side, cut in enumerate(cuts)]
        finer = all(self._printed(side, cuts[side]).unit < data[side].unit / 2 for side in (0, 1) if tails[side])
        if min(cuts) < 3 and not (label or finer):
            return None
        for side, tail in enumerate(tails):
            self._match(foot, side, data, alone=set(tail) - set(tails[1 - side]))
        # People compute the same statistics of both samples, so one that stands alone is more likely a coincidence.
        names = [name for _, name in foot.matches if name in data[0].statistics]
        foot.score *= _ONE_COLUMN ** sum(names.count(name) == 1 for name in names)
        if not foot.matches and not label and gap and finer and len(foot.rows) <= 3 and self._lies_outside(cuts):
            return _Foot(cuts, foot.rows, _DOUBTFUL / 2)  # such as the p-value of another test
        if not foot.matches and not (label and foot.explained):
            return None
        foot.score *= (_BY_LABEL[label] if label else 1) * (_FINER_DIGITS if finer else 1)
        if gap and foot.explained and (label or len(foot.matches) >= sum(map(bool, tails))):
            foot.score *= _EMPTY_ROW
        if label is Label.SUMMARY and foot.matches and foot.explained:
            foot.score = min(foot.score, _CERTAIN / 2)
        # A datum too can have a remark beside it or an empty row above it, so those alone do not set a foot apart.
        plain = label in (Label.SUMMARY, Label.LEFT) or finer or (gap and foot.score < _CERTAIN**2)
        foot.set_apart = plain and (gap or before not in self.labels)
        return foot

    def _lies_outside(self, cuts: tuple[int, ...]) -> bool:
        parts = [(sample.numbers[:cut], sample.numbers[cut:]) for sample, cut in zip(self.samples, cuts, strict=True)]
        return all(len(data) > 3 and ((foot < data.min()) | (foot > data.max())).all() for data, foot in parts)

    def _match(self, foot: _Foot, side: int, data: Sequence[Data], alone: set[int]) -> None:
        """Scores one sample's cells in the foot.

        `alone` are the rows where the other sample has no number. Only those may hold a result about both, such as p.
        """
        sample, unused = self.samples[side], dict(data[side].statistics)
        for index in range(foot.cuts[side], len(sample.rows)):
            row, cell = sample.rows[index], self._printed(side, index)
            offered = list(unused.items())
            if row in alone and cell.unit < 1 and len(alone) <= 8:
                offered += comparisons(*data)
            chances = [(c, name) for name, exact in offered if (c := data[side].chance(cell, name, exact)) is not None]
            if not chances:
                if row not in self.labels:
                    foot.score *= _UNEXPLAINED
                    foot.explained = False
                continue
            # The first that fits, so that a mean which is the median too counts as the mean.
            chance, name = chances[0]
            if name in ORDER_STATISTICS:
                # A minimum or a maximum counts only next to the other.
                paired = name != "median" and not unused.keys() >= {"minimum", "maximum"}
                foot.score *= chance / _UNEXPLAINED if paired else 1 if row in self.labels else min(2, 4 * chance)
            else:
                foot.score *= chance
                foot.matches.append((row, name))
            unused.pop(name, None)

    def _read_cell(self, side: int, index: int) -> Printed:
        sample = self.samples[side]
        text = self.table.columns[sample.column][sample.rows[index]]
        return Printed.of(float(sample.numbers[index]), sample.marks.plain(text))

    def _read_data(self, side: int, count: int) -> Data:
        unit = min(self._printed(side, index).unit for index in range(max(0, count - HEAD), count))
        return Data(self.samples[side].numbers[:count], unit)


def _part(sample: Values, where: slice) -> Values:
    return replace(sample, numbers=sample.numbers[where], rows=sample.rows[where])
