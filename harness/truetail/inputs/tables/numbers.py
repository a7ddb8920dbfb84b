"""Cells as doubles, under a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from truetail.errors import UsageError
from truetail.inputs.tables.cells import in_ascii, quoted, why_not_a_number
from truetail.inputs.tables.table import Table
from truetail.model.function import Floats
from truetail.numerals import parse_number

_OTHER = {".": ",", ",": "."}
_WORDS = {".": "point", ",": "comma"}
_GROUPS = r"[+-]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+"
# For the point and for the comma, what a number shows: in 1,234 the comma may be either kind of mark, in 1,5 and 0,123
# it is a decimal mark, and in 1,234.5 it stands between thousands.
_EITHER = {mark: re.compile(_GROUPS.format(mark)) for mark in _OTHER}
_DECIMAL = {m: re.compile(rf"(?m)^(?!{_GROUPS.format(m)}$)[+-]?\d*[{m}]\d+(?:[eE][+-]?\d+)?$") for m in _OTHER}
_THOUSANDS = {mark: re.compile(rf"^{_GROUPS.format(mark)}[{_OTHER[mark]}]\d+$", re.MULTILINE) for mark in _OTHER}


Place = Callable[[int], str]
"""Where in the file the cell of this number stands, for a message."""


@dataclass(frozen=True)
class Marks:
    """Which of the point and the comma some cells use, beyond doubt, as a decimal mark and between thousands."""

    decimal: frozenset[str]
    thousands: frozenset[str]

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Marks":
        text = "\n".join(cells)
        if not text.isascii():
            text = "\n".join(map(in_ascii, cells))
        present = [mark for mark in _OTHER if mark in text]
        thousands = {mark for mark in present if len(present) == 2 and _THOUSANDS[mark].search(text)}
        decimal = {mark for mark in present if _DECIMAL[mark].search(text)} | {_OTHER[mark] for mark in thousands}
        return cls(frozenset(decimal), frozenset(thousands))

    def plain(self, cell: str) -> str:
        """The cell with a decimal point and nothing between thousands."""
        word = cell if cell.isascii() and "'" not in cell else in_ascii(cell)
        for mark, other in _OTHER.items():
            if mark in word and other not in word:
                return self._either(word, mark) if _EITHER[mark].fullmatch(word) else word.replace(",", ".")
            if mark in word and _THOUSANDS[mark].fullmatch(word):
                return word.replace(mark, "").replace(other, ".")
        return word

    def _either(self, word: str, mark: str) -> str:
        if mark in self.thousands and mark not in self.decimal:
            return word.replace(mark, "")
        if word.count(mark) > 1:
            raise UsageError(
                f"{quoted(word)} has several {_WORDS[mark]}s; write numbers with nothing between thousands"
            )
        if self.decimal == {mark} or (mark == "." and not self.decimal):
            return word.replace(",", ".")
        raise UsageError(
            f"{quoted(word)} could be {word.replace(',', '.')} or {word.replace(mark, '')}, and the other numbers do "
            f"not settle what the {_WORDS[mark]} means; write {word}0 or {word.replace(mark, '')}"
        )


def marks_of(table: Table, columns: Sequence[int]) -> dict[int, Marks]:
    """A column's own cells decide its marks. Where they show nothing, the columns beside it do."""
    own = {column: Marks.of(table.columns[column]) for column in columns}
    decimal = frozenset(mark for marks in own.values() for mark in marks.decimal)
    shared = Marks(decimal, frozenset(mark for marks in own.values() for mark in marks.thousands))
    return {column: marks if marks.decimal and marks.decimal != decimal else shared for column, marks in own.items()}


def convert(cells: Sequence[str], marks: Marks, place: Place) -> tuple[Floats, list[str], list[int]]:
    """The values, their `Marks.plain` texts, and the positions of the cells that hold no number, and so get NaN.

    `NA` counts as the number NaN.
    """
    texts, joined = list(cells), "".join(cells)
    if "," in joined or "," in marks.decimal or "'" in joined or not joined.isascii():
        for i, cell in enumerate(cells):
            try:
                texts[i] = marks.plain(cell)
            except UsageError as error:
                raise UsageError(f"{place(i)}: {error}") from None
    if (values := quick_floats(texts)) is not None:
        return values, texts, []
    parsed = list(map(parse_number, texts))
    return np.array(parsed, dtype=float), texts, [i for i, number in enumerate(parsed) if number is None]


def required(cells: Sequence[str], marks: Marks, place: Place) -> Floats:
    """The values, where a cell that holds no number is an error."""
    values, _, others = convert(cells, marks, place)
    if others:
        raise UsageError(f"{place(others[0])}: {why_not_a_number(cells[others[0]])}")
    return values


def numbers_in(table: Table, column: int, marks: Marks, rows: Sequence[int]) -> Floats:
    return required([table.columns[column][row] for row in rows], marks, lambda i: table.place(rows[i], column))


def quick_floats(texts: Sequence[str]) -> Floats | None:
    """All the numbers at once, or None if any needs a closer look."""
    if "_" in "".join(texts):  # float() takes 1_0 for 10
        return None
    try:
        return np.fromiter(map(float, texts), dtype=float, count=len(texts))
    except ValueError:
        return None
