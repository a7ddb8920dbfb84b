"""The rows below a header, in columns."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from truetail.errors import UsageError
from truetail.inputs.tables.cells import header_name, is_number, quoted
from truetail.inputs.tables.sheet import MAX_CELLS, Record, Sheet, tell
from truetail.text import counted


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    header_line: int
    """0 if there is no header."""
    titles: list[str]
    """The header's cells; empty text for a column with no name."""
    columns: dict[int, list[str]]
    """The trimmed cells of the columns that were kept, by position."""
    lines: list[int]

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, name: str) -> int | None:
        found = [column for column, title in enumerate(self.titles) if header_name(title) == header_name(name)]
        if len(found) > 1:
            place, first = self.sheet.place(self.header_line, found[1]), self.sheet.column_label(found[0])
            raise UsageError(f"{place}: a second column is named {quoted(name)}, like column {first}; rename one")
        return found[0] if found else None

    def label(self, column: int) -> str:
        return quoted(self.titles[column]) if self.titles[column] else self.sheet.column_label(column)

    def place(self, row: int, column: int) -> str:
        title = f" ({quoted(self.titles[column])})" if self.titles[column] else ""
        return self.sheet.place(self.lines[row], column) + title

    def lines_of(self, rows: Iterable[int]) -> str:
        """Rows as the file numbers them, such as `lines 8, 9`."""
        return self.sheet.lines(sorted(self.lines[row] for row in rows))

    def note(self, text: str) -> None:
        tell(f"{self.sheet.source}: {text}")

    def lacks(self, columns: str) -> UsageError:
        return UsageError(f"{self.sheet.place(self.header_line)}: the header has no column {columns}")

    def error(self, row: int, column: int, cause: str) -> UsageError:
        return UsageError(f"{self.place(row, column)}: {cause}")


def build(sheet: Sheet, start: int, headed: bool, keep: Collection[str] | None = None) -> Table:
    """The table that begins on line `start`, with a header there if `headed`.

    `keep` names the columns to keep, which every row of text must then reach. Without it all are kept, and a row may
    stop short, as where one sample is longer than the other.
    """
    first = next(cells for line, cells in sheet.head if line >= start)
    below = [(line, cells) for line, cells in sheet.uncommented if line > start]
    if headed and sheet.separator == " " and first[0] == "#":
        first = first[1:]
    if headed and below and len(first) > len(below[0][1]):
        first = _rejoined(first, sheet.separator)
    titles = list(first) if headed else [""] * len(first)
    if headed and _has_row_names(sheet, titles, below):
        titles.insert(0, "")
    if sheet.separator is None:
        titles += [""] * max((len(cells) - len(titles) for _, cells in below), default=0)
    kept = [column for column, title in enumerate(titles) if keep is None or header_name(title) in keep]
    lines: list[int] = []
    flat: list[str] = []
    for line, cells in _body(sheet, start, first if headed else None):
        if len(cells) != len(titles):
            cells = _fitted(sheet, line, cells, titles, padded=keep is None)
        lines.append(line)
        flat.extend(cells if keep is None else map(cells.__getitem__, kept))
        if len(flat) > MAX_CELLS:
            raise UsageError(f"{sheet.source} has more than the limit of {MAX_CELLS:,} cells; split it")
    if not lines:
        raise UsageError(f"{sheet.place(start)}: there are no rows below the header")
    columns = {column: list(map(str.strip, flat[i :: len(kept)])) for i, column in enumerate(kept)}
    return Table(sheet, start if headed else 0, titles, columns, lines)


def _rejoined(titles: list[str], separator: str | None) -> list[str]:
    """A header such as `a, b, beta(a, b)` has separators within brackets, and no quotation marks."""
    joined: list[str] = []
    depth = 0
    for title in titles:
        joined.append(f"{joined.pop()}{separator}{title}" if depth else title)
        depth = max(0, depth + sum(map(title.count, "([")) - sum(map(title.count, ")]")))
    return titles if depth or separator is None else joined


def _body(sheet: Sheet, start: int, header: list[str] | None) -> Iterator[Record]:
    skipped: dict[str, list[int]] = {"above the table": [], "as a comment": [], "as a repeat of the header": []}
    above, comments, repeats = skipped.values()
    # Comparing the last cell first keeps the search for repeated headers cheap.
    lead = header[-1] if header and not any(map(is_number, header)) else None
    for line, cells in sheet.records():
        if line == start and header:
            continue
        if line < start:
            if not sheet.is_comment(cells):
                above.append(line)
        elif ("#" in cells[0] or "`" in cells[0]) and sheet.is_comment(cells):
            comments.append(line)
        elif cells[-1].strip() == lead and [cell.strip() for cell in cells] == header:
            repeats.append(line)
        else:
            yield line, cells
    for reason, numbers in skipped.items():
        if numbers:
            tell(f"{sheet.source}: skipped {sheet.lines(numbers)} {reason}")


def _fitted(sheet: Sheet, line: int, cells: list[str], titles: list[str], padded: bool) -> list[str]:
    """The row padded or cut to the table's width, where that cannot put a cell in the wrong column."""
    width = len(titles)
    named = max((column + 1 for column, title in enumerate(titles) if title), default=width)
    counts = f"the row has {counted(len(cells), 'cell')}, but the table has {counted(width, 'column')}"
    if len(cells) > width and (sheet.separator or not any(titles)) and "".join(cells[named:]).strip():
        if sheet.separator == ",":
            counts += "; a decimal comma or a comma in text needs quotation marks, or semicolons between the cells"
        raise UsageError(f"{sheet.place(line, width)}: {counts}")
    if len(cells) < named and sheet.separator and (not padded or sheet.separator == " "):
        raise UsageError(
            f"{sheet.place(line, len(cells))}: {counts}, so it is unclear which is missing "
            f"(the row starts with {quoted(cells[0].strip())}); give every cell, with NA for one that has no value"
        )
    return (cells + [""] * width)[:width]


def _has_row_names(sheet: Sheet, titles: list[str], below: list[Record]) -> bool:
    """R's write.table gives the column of row names no cell in the header."""
    if not sheet.separator or not below or any(len(cells) != len(titles) + 1 for _, cells in below):
        return False
    names = [cells[0] for _, cells in below]
    if len(set(names)) < len(names) or not any(cells[-1] for _, cells in below):
        return False
    texts = [sheet.text[line - 1].lstrip() for line, _ in below]
    if all(text.startswith('"') for text in texts) and all(name.isdecimal() or not is_number(name) for name in names):
        return True
    # Unquoted, `1,10,0,5` may as well be three cells with a decimal comma.
    if sheet.separator == "," and not any("." in cell and is_number(cell) for _, cells in below for cell in cells):
        return False
    if names != [str(row + 1) for row in range(len(names))]:
        return False
    tell(f"{sheet.source}: the header is one cell short, so the first column is taken for R's row names")
    return True
