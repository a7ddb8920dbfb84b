"""Which columns of a table hold the two samples, and which rows belong to each group."""

from collections.abc import Collection, Sequence

from truetail.errors import UsageError, unknown
from truetail.inputs.tables.cells import as_seen, header_name, is_missing, is_number, quoted, why_not_a_number
from truetail.inputs.tables.columns import data_columns, listing, numeric_columns
from truetail.inputs.tables.sheet import first_few
from truetail.inputs.tables.table import Table
from truetail.text import counted

Layout = tuple[int, int, bool]
"""Two columns of values and False, or the group column, the value column and True."""
Groups = dict[str, list[int]]
"""The rows of each label, in order of first appearance."""

_HOW = "Name two columns of values with --columns A B, or a group and a value column with --group G --value V"
# A column under one of these names holds no measurements, even if its cells are numbers.
_GROUPS = {"group", "grp", "gruppe", "groupe", "grupo", "arm", "condition", "cohort", "category", "class", "sex"}
_COUNTERS = {"id", "index", "idx", "#", "no", "no.", "nr", "row", "obs", "subject", "participant", "patient"}


def having(table: Table, labels: Sequence[str]) -> Layout:
    """The column that has both of these labels, and the one column of values."""
    found = [c for c in data_columns(table) if all(_find(_by_label(table, c), label) for label in labels)]
    found = [column for column in found if header_name(table.titles[column]) in _GROUPS] or found
    if len(values := _measured(table, found)) == len(found) == 1:
        return found[0], values[0], True
    problem = f"values in {listing(table, values)}" if len(found) == 1 else f"both labels in {listing(table, found)}"
    raise UsageError(f"--groups needs a group column and one of values, but {table.sheet.source} has {problem}. {_HOW}")


def guess(table: Table) -> Layout:
    """The only layout that the table can have. If it can have several, the user must name the columns."""
    numeric = numeric_columns(table)
    text = {column: _groups(table, column) for column in data_columns(table) if column not in numeric}
    two_labels = [column for column, groups in text.items() if len(groups) == 2]
    # Names can settle it: a column `group` with two labels, one column of values, and perhaps an `id`.
    named = [column for column in (*numeric, *text) if header_name(table.titles[column]) in _GROUPS]
    values = _measured(table, named)
    if len(named) == len(values) == 1 and len(_groups(table, named[0])) == 2 and set(two_labels) <= set(named):
        return named[0], values[0], True
    if len(numeric) == 1 and not any(text.values()):
        # A named column with no values is the second sample, which is later refused as too small.
        hollow = [column for column in table.columns if table.titles[column] and not _groups(table, column)]
        if len(hollow) == 1:
            return min(*hollow, *numeric), max(*hollow, *numeric), False
    two_bare_rows = len(table) == 2 and not table.header_line
    if len(numeric) == 2 and not (two_bare_rows and text):
        doubts = [doubt for column in (*numeric, *text) if (doubt := _doubt(table, column, numeric))]
        if not doubts:
            return numeric[0], numeric[1], False
        problem = f"has two columns of numbers, but {doubts[0]}"
    elif len(numeric) == 1 and text:
        first, *others = two_labels or text
        if len(text[first]) > 2:
            _refuse_spoilt_numbers(table, first, text[first])
        if not others:
            return first, numeric[0], True
        problem = f"has values in column {table.label(numeric[0])}, but the group could be in {listing(table, text)}"
    elif two_bare_rows and numeric:
        problem = "seems to have a sample in each row; turn the rows into columns"
    else:
        problem = f"should have two samples, but has numbers in {listing(table, numeric)}"
    raise UsageError(f"{table.sheet.source} {problem}. {_HOW} (by name, letter or position from 1)")


def two_groups(table: Table, column: int, wanted: Sequence[str] | None) -> tuple[Groups, int]:
    """The two groups that are `wanted`, or else the only two; and how many rows have no group."""
    groups = chosen = _groups(table, column)
    if wanted:
        chosen, written = {}, _by_label(table, column)
        for name in wanted:
            # A label such as `none` is a group if the user asks for it.
            if (label := _find(groups, name) or _find(written, name)) is None:
                raise unknown(f"group in column {table.label(column)}:", name, groups)
            if label in chosen:
                raise UsageError(f"group {quoted(label)} is named twice; name two different groups")
            chosen[label] = written[label]
        if rest := [quoted(label) for label in groups if label not in chosen]:
            table.note(f"left out {counted(len(rest), 'other group')} ({first_few(rest, 5)})")
    if len(chosen) != 2:
        starts = (f"{quoted(label)} from {table.lines_of(own[:1])}" for label, own in groups.items())
        raise UsageError(
            f"{table.sheet.source}: column {table.label(column)} has {counted(len(groups), 'group')} "
            f"({first_few(starts, 5) or 'all empty'}), but the test compares two. "
            f"{_HOW}{', or pick two groups with --groups A B' * (len(groups) > 2)}"
        )
    return chosen, len(table) - sum(map(len, (groups | chosen).values()))


def _measured(table: Table, group_columns: Collection[int]) -> list[int]:
    """The columns of numbers that neither hold the groups nor number the rows."""
    numeric = (column for column in numeric_columns(table) if column not in group_columns)
    return [column for column in numeric if header_name(table.titles[column]) not in _COUNTERS]


def _doubt(table: Table, column: int, numeric: list[int]) -> str | None:
    """Why the two `numeric` columns may not be the two samples, as far as this column shows."""
    label, name, groups = table.label(column), header_name(table.titles[column]), _groups(table, column)
    filled = sum(map(len, groups.values()))
    if column not in numeric:
        return f"column {label} may hold groups" if 2 <= len(groups) <= filled / 2 else None
    if name in _COUNTERS:
        return f"column {label} may number the rows"
    # Codes are whole numbers in nearly every row: two that both recur, or a few beside a more varied column.
    whole = len(groups) > 1 and filled >= 0.9 * len(table) and all(map(_is_whole, groups))
    other = table.columns[numeric[column == numeric[0]]]
    two = len(groups) == 2 and all(len(rows) > 1 for rows in groups.values())
    few = len(groups) <= min(6, len(table) / 2) and len(set(other)) > 1.5 * len(groups)
    return f"column {label} may hold group codes" if name in _GROUPS or (whole and (two or few)) else None


def _refuse_spoilt_numbers(table: Table, column: int, groups: Groups) -> None:
    """Text that starts like a number was meant as one: `12 kg`, or a number that a spreadsheet made a date."""
    cell, rows = next(iter(groups.items()))
    if (cell[0].isdecimal() or cell[0] in "=$€£<>") and not is_number(cell):
        raise table.error(rows[0], column, f"{why_not_a_number(cell)}, nor does the column hold two groups. {_HOW}")


def _is_whole(cell: str) -> bool:
    return is_number(cell) and cell.lstrip("+-").removesuffix(".0").removesuffix(",0").isdecimal()


def _by_label(table: Table, column: int) -> Groups:
    """Labels that look the same are one label, which is written as in its first row."""
    cells, rows = table.columns[column], Groups()
    labels = {cell: as_seen(cell) for cell in set(cells)}
    for row, cell in enumerate(cells):
        rows.setdefault(labels[cell], []).append(row)
    return {cells[own[0]]: own for label, own in rows.items() if label}


def _groups(table: Table, column: int) -> Groups:
    """`none`, `-` or `NA` means no group, unless it is one of just two labels and both recur."""
    groups = _by_label(table, column)
    if len(groups) == 2 and min(map(len, groups.values())) > 1:
        return groups
    return {label: rows for label, rows in groups.items() if not is_missing(label)}


def _find(labels: Collection[str], wanted: str) -> str | None:
    """The label as the table writes it. If none looks the same, one may differ in case, or be `1.0` for `1`."""
    same = [label for label in labels if as_seen(label) == as_seen(wanted)]
    near = same or [label for label in labels if header_name(label).removesuffix(".0") == header_name(wanted)]
    return near[0] if len(near) == 1 else None
