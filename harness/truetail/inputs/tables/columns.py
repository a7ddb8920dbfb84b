"""Columns of numbers under any names, or under none."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import islice
from pathlib import Path

from truetail.errors import UsageError
from truetail.inputs.tables.cells import (
    could_be_a_unit,
    header_name,
    is_missing,
    is_number,
    names_a_summary,
    quoted,
    why_not_a_number,
)
from truetail.inputs.tables.headers import SumsUp, any_header, header_of_data, named_header
from truetail.inputs.tables.numbers import Marks, marks_of, numbers_in
from truetail.inputs.tables.reader import Document, locate, open_document
from truetail.inputs.tables.sheet import HEAD, Sheet, first_few, tell
from truetail.inputs.tables.table import Table, build
from truetail.model.function import Floats
from truetail.text import counted


@dataclass(frozen=True)
class Values:
    """The numbers of a column, the rows that they came from, and how many cells were skipped."""

    column: int
    marks: Marks
    numbers: Floats
    rows: list[int]
    empty: int
    missing: int


def skipped_cells(empty: int, missing: int) -> str:
    """In words, such as `2 empty cells and 1 NA`."""
    return " and ".join([counted(empty, "empty cell")] * bool(empty) + [f"{missing:,} NA"] * bool(missing))


def read_numbers(path: Path, column: str | None = None) -> Floats:
    """The one column of numbers in a file, or the one that `column` names. Infinities and NaN are kept."""
    table = number_table(open_document(path), [] if column is None else [column])
    for at, cells in table.columns.items():  # a total or a mean below the data would pass for one more value
        for row in range(len(table))[-6:]:
            if names_a_summary(cells[row]) and cells.count(cells[row]) == 1:
                raise table.error(row, at, f"{quoted(cells[row])} marks a summary row, not data; remove the row")
    if len(found := numeric_columns(table) if column is None else [pick(table, column)]) != 1:
        raise UsageError(
            f"{table.sheet.source} should have one column of numbers, but has {listing(table, found)}; "
            "keep one, or name it with --column (numbers with decimal commas need a header above them)"
        )
    values = values_of(table, found[0], marks_of(table, found)[found[0]], range(len(table)))
    if skipped := skipped_cells(values.empty, values.missing):
        table.note(f"skipped {skipped} in column {table.label(found[0])}")
    if not values.rows:
        raise UsageError(f"{table.sheet.source}: column {table.label(found[0])} has no numbers")
    return values.numbers


def number_table(
    document: Document,
    names: Sequence[str],
    remedy: str = "",
    header: bool | None = None,
    sums_up: SumsUp | None = None,
) -> Table:
    """The table of numbers in a file. `names` are columns that the user asked for, as `pick` takes them.

    `header` says whether the table has one; with None, its cells decide. `remedy` is the advice for a workbook with
    several tables, and `sums_up` helps `header_of_data` to choose among several headers.
    """
    wanted = {header_name(name) for name in names if not _is_position(name)}

    def by_name(readings: Sequence[Sheet]) -> tuple[Sheet, int, bool] | None:
        if (found := named_header(readings, lambda cells: wanted <= cells)) is None:
            return None
        sheet, line = found
        # In `A,3.5` under no header, A is a group's label, and the user's A is a column's letter.
        mixed = len(wanted) < len(names) and all(_is_position(name) or _is_letter(name) for name in names)
        if mixed and header is None and any(map(is_number, dict(sheet.head).get(line, []))):
            return None
        return sheet, header_of_data(sheet, line, wanted, sums_up), True

    def by_shape(readings: Sequence[Sheet], rows: int) -> tuple[Sheet, int, bool] | None:
        found = any_header(sheet := readings[0])
        if found and sum(line >= found[0] and any(map(is_number, cells)) for line, cells in sheet.head) >= rows:
            return sheet, found[0], found[1] if header is None else header
        return None

    found = locate(document, by_name, remedy) if wanted and header is not False else None
    for rows in (2, 0):  # a sheet of notes may hold a number or two
        found = found or locate(document, partial(by_shape, rows=rows), remedy)
    if found is None:
        if len((sheet := document[0][0]).head) < 2:
            raise UsageError(f"{sheet.source} has no rows of numbers")
        line, cells = sheet.head[1]
        raise UsageError(f"{sheet.place(line, len(cells) - 1)}: {why_not_a_number(cells[-1])}, and no row has numbers")
    table = build(*found)
    if header is None and not table.header_line and len(table.titles) > 1:
        tell(f"{table.sheet.source} has no header, so {table.lines_of([0])} is read as data")
    return _without_units(table) if table.header_line and len(table) > 1 else table


def _without_units(table: Table) -> Table:
    """The row under the header holds units if it has text above numbers, no number, and no label that recurs below."""
    first = {column: cells[0] for column, cells in table.columns.items() if cells[0] and not is_missing(cells[0])}
    if not all(could_be_a_unit(cell) and table.columns[column].count(cell) == 1 for column, cell in first.items()):
        return table
    below = replace(table, columns={c: cells[1:] for c, cells in table.columns.items()}, lines=table.lines[1:])
    if first.keys().isdisjoint(numeric_columns(below)):
        return table
    table.note(f"skipped {table.lines_of([0])} as a row of units")
    return below


def pick(table: Table, name: str) -> int:
    """A column by its name or, failing that, by its position from 1 or its letter in a spreadsheet."""
    if (found := table.find(name)) is not None:
        return found
    by_letter = reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, name, 0)
    column = (int(name) if _is_position(name) else by_letter if _is_letter(name) else 0) - 1
    if 0 <= column < len(table.titles):
        if _is_letter(name) and table.titles[column]:
            table.note(f"column {name} is {table.label(column)}")
        return column
    raise UsageError(f"{table.sheet.source} has no column {quoted(name)}; it has {listing(table, table.columns)}")


def data_columns(table: Table) -> list[int]:
    """All but empty columns, R's row names and pandas' index."""
    filled = [column for column, cells in table.columns.items() if any(cells)]
    return [column for column in filled if not _is_index(table, column, filled)]


def numeric_columns(table: Table) -> list[int]:
    """Columns of mostly numbers: one with a stray word is still meant as numbers, and its word is then reported."""
    found = []
    for column in data_columns(table):
        cells = list(islice((cell for cell in table.columns[column] if cell and not is_missing(cell)), HEAD))
        if cells and 2 * sum(is_number(cell) or cell.startswith("=") for cell in cells) >= len(cells):
            found.append(column)
    return found


def values_of(table: Table, column: int, marks: Marks, rows: Sequence[int]) -> Values:
    cells = table.columns[column]
    filled = [row for row in rows if cells[row]]
    kept = [row for row in filled if not is_missing(cells[row])]
    numbers = numbers_in(table, column, marks, kept)
    return Values(column, marks, numbers, kept, len(rows) - len(filled), len(filled) - len(kept))


def listing(table: Table, columns: Collection[int]) -> str:
    return f"{counted(len(columns), 'column')} ({first_few(map(table.label, columns), 8)})" if columns else "none"


def _is_position(name: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d?", name))


def _is_letter(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]{1,2}", name))


def _is_index(table: Table, column: int, filled: list[int]) -> bool:
    """An index has no title, or pandas' `Unnamed: 0`, and a different name or whole number in each row."""
    title, cells = table.titles[column], table.columns[column]
    untitled = title.startswith("Unnamed: ") or (not title and column == filled[0])
    if not (untitled and table.header_line and len(filled) > 1):
        return False
    return len(set(cells)) == len(cells) and all(cell.isdecimal() or not is_number(cell) for cell in cells[:HEAD])
