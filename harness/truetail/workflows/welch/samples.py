"""Two samples from a table: two columns, or a group column and a value column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from truetail.errors import UsageError
from truetail.inputs.tables.cells import header_name, quoted
from truetail.inputs.tables.columns import Values, data_columns, listing, number_table, pick, skipped_cells, values_of
from truetail.inputs.tables.numbers import marks_of
from truetail.inputs.tables.reader import open_document
from truetail.inputs.tables.table import Table
from truetail.model.function import Floats
from truetail.model.request import MAX_SAMPLE
from truetail.text import counted
from truetail.workflows.welch import layout
from truetail.workflows.welch.summaries.blocks import columns_aside, sums_up
from truetail.workflows.welch.summaries.rows import data_lengths


@dataclass(frozen=True)
class Samples:
    names: list[str]
    values: list[Values]
    ungrouped: int
    """How many rows were skipped because their group is empty or NA."""


def read_samples(
    path: Path,
    names: Sequence[str] = (),
    grouped: bool = False,
    sheet: str | None = None,
    *,
    header: bool | None = None,
    groups: Sequence[str] | None = None,
    all_rows: bool = False,
) -> Samples:
    """`names` are two columns of values or, if `grouped`, the group and the value column. Without any, they are found.

    `groups` picks two labels of the group column. With `all_rows`, no row is taken for a summary.
    """
    table = number_table(open_document(path, sheet), names, "name one with --sheet", header, sums_up)
    aside = columns_aside(table)
    # A summary beside the data may repeat the data's column names, so columns are first looked for without it.
    titles = ["" if column in aside else title for column, title in enumerate(table.titles)]
    main = replace(table, titles=titles, columns=table.columns | {column: [""] * len(table) for column in aside})
    if names:
        left, right = (pick(main if header_name(name) in map(header_name, titles) else table, name) for name in names)
        if left == right:
            raise UsageError(f"column {table.label(left)} is named twice; name two different columns")
    else:
        left, right, grouped = layout.having(main, groups) if groups else layout.guess(main)
        if rest := [column for column in data_columns(main) if column not in (left, right)]:
            table.note(f"left out {listing(table, rest)}")
    if aside and not {left, right} & set(aside):
        table.note(f"left out {listing(table, aside)} as a summary beside the data")
        table = main

    if grouped:
        by_group, ungrouped = layout.two_groups(table, left, groups)
        names, columns, rows = list(by_group), [right, right], list(by_group.values())
    else:
        ungrouped, columns, rows = 0, [left, right], [list(range(len(table)))] * 2
        names = [table.titles[column] or f"column {table.label(column)}" for column in columns]
    marks = marks_of(table, columns)
    samples = [values_of(table, column, marks[column], own) for column, own in zip(columns, rows, strict=True)]
    for name, sample in zip(names, samples, strict=True):
        _require_testable(table, name, sample)
    if header is None and not table.header_line and not grouped:
        _refuse_numeric_header(table, samples)
    for i, length in enumerate(() if all_rows else data_lengths(table, samples, ignored=[left] * grouped)):
        if summary := samples[i].rows[length:]:  # read again, so that its empty cells are not counted as skipped
            samples[i] = values_of(table, columns[i], marks[columns[i]], [row for row in rows[i] if row < summary[0]])
    return Samples(names, samples, ungrouped)


def _require_testable(table: Table, name: str, sample: Values) -> None:
    for i in np.flatnonzero(~np.isfinite(sample.numbers))[:1]:
        cell = quoted(table.columns[sample.column][row := sample.rows[i]])
        raise table.error(row, sample.column, f"{cell} is not a finite number; if the value is missing, write NA")
    count = len(sample.rows)
    if not 2 <= count <= MAX_SAMPLE:
        skipped = f" ({skipped_cells(sample.empty, sample.missing)} skipped)" if sample.empty or sample.missing else ""
        need = "too few: the test needs at least 2 in each" if count < 2 else f"past the limit of {MAX_SAMPLE:,}"
        raise UsageError(f"{table.sheet.source}: sample {quoted(name)} has {counted(count, 'value')}{skipped}, {need}")


def _refuse_numeric_header(table: Table, samples: Sequence[Values]) -> None:
    """A first row such as `2019,2020` or `1,2` may be a header, if both numbers lie far from those below them."""
    tops = [float(sample.numbers[0]) for sample in samples]
    if any(sample.rows[0] for sample in samples) or tops[0] == tops[1] or not all(map(float.is_integer, tops)):
        return
    usual_names = all(1900 <= top <= 2100 for top in tops) or tops in ([0, 1], [1, 2])

    def unlike(top: float, rest: Floats) -> bool:
        """A smaller distance is enough for years and for 1, 2, and where the values below are mostly not whole."""
        low, high = float(rest.min()), float(rest.max())
        beyond, fractions = max(low - top, top - high), np.mean(rest % 1 != 0) > 0.5
        if usual_names:
            return beyond > (high - low) / 2 + 1 or (fractions and beyond > 0)
        return len(rest) > 3 and beyond > (1 if fractions else 3) * (high - low) > 0

    if all(unlike(top, sample.numbers[1:]) for top, sample in zip(tops, samples, strict=True)):
        doubt = "these numbers are unlike those below, and may be the columns' names"
        raise UsageError(f"{table.sheet.place(table.lines[0])}: {doubt}; say which with --header or --no-header")
