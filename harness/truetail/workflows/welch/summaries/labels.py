"""Text beside the numbers that may mark a row as a summary."""

from collections.abc import Collection
from enum import Enum
from itertools import dropwhile

from truetail.inputs.tables.cells import is_number, is_words, names_a_summary
from truetail.inputs.tables.table import Table


class Label(Enum):
    SUMMARY = "a word such as Mean"
    LEFT = "other text before the numbers, in a column that is mostly without"
    RIGHT = "such text after them, where remarks stand too"


Labels = dict[int, tuple[Label, str]]
"""By row: the kind of its label, and the text."""


def labels_of(table: Table, values: Collection[int], ignored: Collection[int] = ()) -> Labels:
    """The labels that belong to the numbers in the columns `values`."""
    found: Labels = {}
    empty = {column for column, cells in table.columns.items() if not any(cells)}
    rows = [row for row, cells in enumerate(zip(*(table.columns[c] for c in values), strict=True)) if any(cells)]
    for column, cells in table.columns.items():
        if column in values or column in ignored:
            continue
        texts = set(filter(is_words, set(cells)))
        # A column of names has text beside most numbers, from the top to the bottom. A summary's labels leave the
        # data's end of the column empty. Among names, only a word such as `Total` standing alone marks a summary.
        worded = [cells[row] in texts for row in rows]
        names = any(worded[:2]) and any(worded[-3:]) and 2 * sum(worded) > len(rows)
        # Names that recur are categories, one of which may well be `average`.
        if names and table.titles[column] and 2 * len(texts) <= len(cells):
            continue
        # Text that starts in the first row and comes again after a gap names blocks of rows, such as `Monday`.
        of_blocks = worded[0] and any(dropwhile(bool, worded))
        for row, cell in enumerate(cells):
            if cell not in texts or not _belongs(table, row, column, values, empty):
                continue
            if names_a_summary(cell, alone=names):
                found[row] = Label.SUMMARY, cell
            elif not names and not of_blocks:
                found.setdefault(row, (Label.LEFT if column < max(values) else Label.RIGHT, cell))
    return found


def _belongs(table: Table, row: int, column: int, values: Collection[int], empty: Collection[int]) -> bool:
    """Whether the text in this cell is about the numbers in `values`, and not about others that stand nearer to it."""
    if column > max(values):
        following = [cells[row] for other, cells in table.columns.items() if column < other <= column + 2]
        below = table.columns[column][row + 1 : row + 2]
        heads_a_number = any(map(is_number, below)) and not is_number(table.columns[column][0])
        return column == max(values) + 1 and not any(following) and not heads_a_number
    between = range(column + 1, min(value for value in values if value > column))
    return not (any(other in empty for other in between) and any(table.columns[other][row] for other in between))
