"""A table of answers that were computed elsewhere, as a subject."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from truetail.errors import UsageError
from truetail.inputs.tables.cases import request_table, requests_of
from truetail.inputs.tables.cells import is_missing, is_spreadsheet_error, quoted, why_not_a_number
from truetail.inputs.tables.numbers import Marks, convert, marks_of
from truetail.inputs.tables.reader import open_document
from truetail.inputs.tables.table import Table
from truetail.model.batch import Batch
from truetail.model.dtype import Dtype
from truetail.model.function import Function
from truetail.model.request import Request
from truetail.subjects.model import Answers, Status, Subject
from truetail.subjects.programs.transcript import significant_digits
from truetail.subjects.restricting import only_rows
from truetail.text import counted

Results = tuple[tuple[Batch, Answers], ...]

_ERROR = re.compile(r"error\b[:\s]*(.*)", re.IGNORECASE | re.DOTALL)


def load(path: Path, functions: Sequence[Function] = ()) -> Subject:
    """`functions` matters only if the rows name no function."""
    table = request_table(open_document(path), "value")
    header = table.sheet.place(table.header_line)
    if (column := table.find("value")) is None:
        titles = ", ".join(quoted(title) for title in table.titles[:12] if title)
        raise table.lacks(f"'value' for the answers, only {titles}")
    parts = requests_of(table, functions)
    if sum(len(rows) for _, rows in parts) > len(table):
        names = ", ".join(batch.function.name for batch, _ in parts)
        raise UsageError(
            f"{header}: the values could be those of {names}; name one with -f, or add a column 'function'"
        )
    answers = _answers(table, column, marks_of(table, list(table.columns))[column])
    results = tuple((batch, answers.take(np.array(rows))) for batch, rows in parts)
    return Subject(
        name=path.name,
        spelling=str(path),
        start=lambda settings: LookUp(results, settings.dtype),
        functions=frozenset(batch.function.name for batch, _ in results),
        rows=results,
    )


def _answers(table: Table, column: int, marks: Marks) -> Answers:
    values, texts, rows = convert(table.columns[column], marks, lambda row: table.place(row, column))
    answers = Answers(values, np.full(len(table), Status.ANSWERED, dtype=np.uint8))
    others = {row: table.columns[column][row] for row in rows}
    for row, cell in others.items():
        if cell.lower().startswith("unsupported"):
            answers.status[row] = Status.UNSUPPORTED
            continue
        if error := _ERROR.fullmatch(cell):
            answers.notes[row] = error[1][:500] or "error"
        elif not cell or is_missing(cell) or is_spreadsheet_error(cell):
            answers.notes[row] = cell or "the value is empty"
        else:
            raise table.error(row, column, f"{why_not_a_number(cell)} (a value may also be NA, error or unsupported)")
        answers.status[row] = Status.ERROR
    # pandas writes NaN as an empty cell, and an error is right and wrong just where NaN is.
    if empty := [row for row, cell in others.items() if not cell]:
        table.note(f"{counted(len(empty), 'empty value')} graded as error ({table.lines_of(empty)})")
    digits = significant_digits([text.encode() for text in texts])
    answers.printed = digits * np.isfinite(answers.values)
    return answers


def every_answer(subject: Subject, request: Request, dtype: Dtype) -> list[Answers]:
    """Each different answer that a table gives to one request."""
    [batch] = Batch.grouped([request])
    answers, [rows] = LookUp(subject.rows, dtype).find(batch.rounded(dtype))
    found = {(str(answers.values[row]), answers.status[row]): answers.take(np.array([row])) for row in rows}
    return list(found.values()) or [Answers.filled(1, Status.UNSUPPORTED)]


class LookUp:
    """A table as a session. Of the rows that hold a request it takes the first, or the last if `pick` is -1."""

    def __init__(self, results: Results, dtype: Dtype, pick: int = 0) -> None:
        self._pick = pick
        self._answers = {batch.function: answers for batch, answers in results}
        # Requests are compared as text, since NaN equals nothing and -0 equals 0.
        self.rows: dict[str, list[int]] = {}
        for batch, _ in results:
            for row, line in enumerate(batch.rounded(dtype).lines()):
                self.rows.setdefault(line, []).append(row)

    def find(self, batch: Batch) -> tuple[Answers, list[list[int]]]:
        """The function's answers, and for each request the rows that hold it."""
        answers = self._answers.get(batch.function) or Answers.filled(0, Status.UNSUPPORTED)
        return answers, [self.rows.get(line, []) for line in batch.lines()]

    def answer(self, batch: Batch) -> Answers:
        answers, found = self.find(batch)
        picked = np.array([rows[self._pick] if rows else -1 for rows in found], dtype=int)
        return only_rows(picked >= 0, lambda held: answers.take(picked[held]))

    def close(self) -> None:
        pass
