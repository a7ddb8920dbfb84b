"""A block of sums beside the data, which may have the same column names."""

from collections.abc import Sequence
from itertools import chain, groupby

import numpy as np

from truetail.inputs.tables.cells import in_ascii, is_number, is_words, names_a_summary
from truetail.inputs.tables.headers import LONGEST_SUMMARY
from truetail.inputs.tables.table import Table
from truetail.numerals import parse_number
from truetail.workflows.welch.summaries.printed import ORDER_STATISTICS, Data, Printed


def columns_aside(table: Table) -> list[int]:
    """The columns of blocks that sum up another block.

    A block is a run of filled columns, which ends at an empty column or after the last title. It is a summary if it has
    text and holds another block's mean or sum, or if it has a word such as `Mean` and is shorter than the rest.
    """
    filled = [column for column, cells in table.columns.items() if any(cells)]
    last_title = max((column for column in filled if table.titles[column]), default=len(table.titles))
    runs = groupby(enumerate(filled), key=lambda pair: (pair[1] - pair[0], pair[1] > last_title))
    blocks = [[column for _, column in run] for _, run in runs]
    aside: list[int] = []
    for block in reversed(blocks) if len(blocks) > 1 else ():
        others = [table.columns[column] for column in filled if column not in block and column not in aside]
        own = [table.columns[column] for column in block]
        most = max(sum(map(is_number, cells)) for cells in own)
        if 0 < most <= LONGEST_SUMMARY and any(map(is_number, chain(*others))):
            labels = list(filter(is_words, chain(*own)))
            worded = any(names_a_summary(label, alone=False) for label in labels)
            summed = any(sums_up(cells, data) for cells in own for data in others)
            # The data's own block may have a row of means too. It is then the one that another block sums up.
            is_source = any(sums_up(cells, data) for cells in others for data in own)
            longest = max(sum(map(bool, cells)) for cells in own) >= max(sum(map(bool, cells)) for cells in others)
            if (summed and labels) or (worded and not is_source and not longest):
                aside += block
    return sorted(aside)


def _numbers(cells: Sequence[str]) -> list[Printed]:
    texts = [in_ascii(cell).replace(",", ".") for cell in cells if is_number(cell)]
    return [Printed.of(value, text) for text in texts if (value := parse_number(text)) is not None]


@np.errstate(all="ignore")
def sums_up(cells: Sequence[str], data: Sequence[str]) -> bool:
    """True if `cells` hold the mean or the sum of `data`, and hardly by chance."""
    summary, numbers = _numbers(cells), _numbers(data)
    if len(numbers) < 3 or not 0 < len(summary) <= LONGEST_SUMMARY:
        return False
    source = Data(np.array([number.value for number in numbers]), min(number.unit for number in numbers))
    best = {}
    for name in source.statistics.keys() - ORDER_STATISTICS:
        chances = (source.chance(cell, name, source.statistics[name]) for cell in summary)
        best[name] = min((chance for chance in chances if chance is not None), default=1.0)
    # Any cell of the column might match by chance, so each chance is multiplied by their number.
    score = np.prod([min(1.0, chance * len(summary)) for chance in best.values()])
    return bool(min(best["mean"], best["sum"]) < 1 and score < 0.1)
