"""Which row is the header, among titles, comments and an export's details."""

from collections.abc import Callable, Collection, Sequence

from truetail.errors import UsageError
from truetail.inputs.tables.cells import header_name, is_missing, is_number, is_value
from truetail.inputs.tables.delimited import glimpse
from truetail.inputs.tables.sheet import Record, Sheet, tell

Score = Callable[[set[str]], int]
"""How well a row's names fit the header that is wanted; 0 for not at all."""
SumsUp = Callable[[Sequence[str], Sequence[str]], bool]
"""Whether the cells of one column are statistics of those of another."""

LONGEST_SUMMARY = 40
"""A column with more numbers than this is data."""


def named_header(readings: Sequence[Sheet], score: Score) -> tuple[Sheet, int] | None:
    """The reading and the line whose cells score best as a header."""
    ranked = []
    for sheet in readings:
        head, seen = glimpse(sheet).head, []
        for index, (line, cells) in enumerate(head):
            if (names := set(map(header_name, cells))) in seen or not (points := score(names)):
                continue
            seen.append(names)
            width = len(cells) - (cells[0] == "#" and sheet.separator == " ")
            # The next row has as many cells, or one more for R's row names.
            fits = index + 1 < len(head) and len(head[index + 1][1]) - width in (0, 1)
            if width == 1 and sheet.separator == " ":  # one column, unless R has put row names before it
                fits = fits and sheet.text[head[index + 1][0] - 1].startswith('"1" ')
            # Split at spaces, a title such as "Values of x" has a column's name too, so there the width must fit.
            ranked.append(((fits or sheet.separator != " ", points, fits, -line), sheet, line))
    return max(ranked, key=lambda candidate: candidate[0])[1:] if ranked else None


def header_of_data(sheet: Sheet, line: int, names: Collection[str], sums_up: SumsUp | None) -> int:
    """The header at `line`, unless these names head several blocks side by side: then that of the data's block.

    That block is long where the others are short, or the others sum it up. If neither holds, the file is refused.
    """
    blocks: dict[tuple[int, ...], tuple[int, list[list[str]]]] = {}
    for index, (start, cells) in enumerate(sheet.head):
        row = list(map(header_name, cells))
        if set(names) <= set(row):
            columns = tuple(row.index(name) for name in sorted(names))
            below = [[r[c] for _, r in sheet.head[index + 1 :] if c < len(r) and is_number(r[c])] for c in columns]
            if any(below):
                blocks.setdefault(columns, (start, below))
    if len(blocks) < 2:
        return line

    def outranks(data: list[list[str]], other: list[list[str]]) -> bool:
        if min(map(len, data)) > LONGEST_SUMMARY >= min(map(len, other)):
            return True
        return sums_up is not None and all(map(sums_up, other, data)) and not any(map(sums_up, data, other))

    for start, data in blocks.values():
        others = {at: other for at, other in blocks.values() if at != start}
        if all(outranks(data, other) for other in others.values()):
            tell(f"{sheet.source}: left out the block with the same column names in {sheet.lines(list(others))}")
            return start
    places = [f"{sheet.lines([at])}, column {sheet.column_label(min(columns))}" for columns, (at, _) in blocks.items()]
    raise UsageError(f"{sheet.source} has these names at {' and at '.join(places)}; remove one, or give column letters")


def any_header(sheet: Sheet) -> tuple[int, bool] | None:
    """Where a table of numbers with any column names starts, and whether with a header; None if there is none."""
    rows = sheet.uncommented
    rows = rows[_details(rows) :]
    if (first := next((i for i, (_, cells) in enumerate(rows) if any(map(is_value, cells))), None)) is None:
        return None
    if _is_pandas_header(rows[first:]):
        return rows[first][0], True
    data = [cells for _, cells in rows[first:]]
    width = max(map(_filled, data))

    def rank(row: Record) -> tuple[int, bool, bool, int]:
        """The best header names the most columns, has no word that recurs in the data, and stands lowest."""
        line, cells = row
        recurs = any(cell and cell == other for below in data for cell, other in zip(cells, below, strict=False))
        # Units in brackets, or a first row of spoilt numbers such as `<0.5` or dates.
        odd = any(cell[0] in "([<>~=$€£" or cell.lstrip("+-")[:1].isdecimal() for cell in cells if cell)
        names = {cell for cell in cells if cell and not is_missing(cell)}
        return min(len(names), width), not recurs, not odd, line

    if first:
        line, cells = max(rows[:first], key=rank)
        # One cell over several columns is a title, unless the first of two is pandas' or R's row names.
        adjoins = line + 1 == rows[first][0]
        if _filled(cells) > 1 or width == 1 or (width == 2 and adjoins and _names_last_column(sheet, cells, data)):
            return line, True
    return rows[first][0], False


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _names_last_column(sheet: Sheet, cells: list[str], data: list[list[str]]) -> bool:
    """Whether the first column is an index: its title is empty, or it has none and counts from 1."""
    counts = [row[0] for row in data] == [str(i + 1) for i in range(len(data))]
    return not cells[0] or (counts and len(cells) == 1 and sheet.separator is not None)


def _details(rows: list[Record]) -> int:
    """How many rows at the top are an export's details, such as `Version,2`, which look like data.

    They are pairs with distinct keys. They end at a row of names that follows an empty line or a key with `:` or `=`,
    or that is wider than a pair.
    """
    keys: list[str] = []
    count = 0
    for index, (line, cells) in enumerate(rows[:-1]):
        if index and _filled(cells) > 1 and not any(map(is_value, cells)):
            apart = line > rows[index - 1][0] + 1 or keys[-1].endswith((":", "=")) or _filled(cells) > 2
            if apart and cells[0] not in keys:
                count = index
        if not cells[0] or is_value(cells[0]) or cells[0] in keys or (_filled(cells) > 2 and any(map(is_value, cells))):
            break
        keys.append(cells[0])
    return count


def _is_pandas_header(rows: list[Record]) -> bool:
    """A frame with no names is written as `,0,1` over an index that counts from 0."""
    header, index = rows[0][1], [cells[0] for _, cells in rows[1:]]
    return header == ["", *map(str, range(len(header) - 1))] and index == list(map(str, range(len(index))))
