"""Lines of text as rows of cells, and which separator parts them."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from truetail.errors import UsageError
from truetail.inputs.tables.cells import is_number, is_value
from truetail.inputs.tables.sheet import MAX_COLUMNS, Record, Sheet
from truetail.model.request import MAX_LINE

# A comma may be a decimal mark and a space may be part of a label, so those two come last.
_SEPARATORS = "\t;|, "
# Excel's first line `sep=;`.
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
# A cell that shows a wrong separator: it holds several numbers, or ends in another separator.
_BADLY_SPLIT = re.compile(r"[-+\d.,eE]*\d[ \t;|]+[-+\d.,eE \t;|]+|.*[,;]")
_GLIMPSE = 2000  # characters of each line on which a separator is tried


def readings(name: str, lines: list[str]) -> list[Sheet]:
    """The file under each separator that it may have, the likeliest first."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    if declared := _DECLARED.fullmatch(lines[0]):
        if declared[1] == '"':
            raise UsageError(f"{name}, line 1: a quotation mark cannot be the separator")
        lines = ["", *lines[1:]]
    separators = declared[1] if declared else _SEPARATORS
    sheets = [Sheet(name, partial(_records, name, lines, separator), separator, lines) for separator in separators]
    counts = [_rows_of_data(sheet) for sheet in sheets]
    likeliest = next(sheet for sheet, count in zip(sheets, counts, strict=True) if count >= min(2, max(counts)))
    # One column may seem to split: at its decimal commas, or at the space in a title such as `seed 7`.
    alone = sum(len(cells) == 1 and is_value(cells[0]) for _, cells in glimpse(sheets[0]).head)
    if (likeliest.separator == "," and _is_one_column(likeliest)) or (
        likeliest.separator == " " and alone > counts[-1]
    ):
        likeliest = sheets[0]
    return [likeliest, *(sheet for sheet in sheets if sheet is not likeliest)]


def glimpse(sheet: Sheet) -> Sheet:
    """The sheet read from the start of each line only, so that trying a wrong separator is cheap and raises nothing."""
    if (separator := sheet.separator) is None:
        return sheet

    def records() -> Iterator[Record]:
        for number, line in enumerate(sheet.text, 1):
            cells = next(_reader([_trimmed(line[:_GLIMPSE], separator)], separator))
            if "".join(cells).strip():
                yield number, cells

    return replace(sheet, records=records)


def _reader(lines: Iterator[str] | list[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _trimmed(line: str, separator: str) -> str:
    if separator == " ":
        return line.strip().replace("\t", " ")
    # The rule under the header of a Markdown table holds nothing.
    return "" if separator == "|" and "---" in line and not line.strip("|-: ") else line


def _records(name: str, lines: list[str], separator: str) -> Iterator[Record]:
    trimmed = (_trimmed(line, separator) for line in lines) if separator in " |" else lines
    reader = csv.reader((line + "\n" for line in trimmed), delimiter=separator, skipinitialspace=True)
    end = 0
    try:
        for cells in reader:
            start, end = end + 1, reader.line_num
            if end > start or (cells and cells[-1].endswith("\n")):
                _check_quotes(name, lines[start - 1 : end], start, separator)
            if len(cells) > MAX_COLUMNS:
                raise UsageError(f"{name}, line {start}: more than the limit of {MAX_COLUMNS:,} columns")
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield start, cells
    except csv.Error as error:
        raise UsageError(f"{name}, line {end + 1}: {error}; is a quotation mark left open?") from None


def _check_quotes(name: str, lines: list[str], start: int, separator: str) -> None:
    """A quoted cell may hold line breaks, but a stray quotation mark swallows the rows below it."""
    try:
        list(_reader(lines, separator, strict=True))
        swallowed = any(_could_be_a_row(line, lines[0], separator) for line in lines[1:])
    except csv.Error:
        swallowed = True
    if swallowed:
        column = len(next(_reader(lines[:1], separator)))
        raise UsageError(f"{name}, line {start}, column {column}: a quotation mark opens here and is not closed")


def _could_be_a_row(line: str, above: str, separator: str) -> bool:
    inside = line.partition('"')[0].split(separator)
    return 0 < above.count(separator) < len(inside) and any(re.search(r"\d", cell) for cell in inside)


def _rows_of_data(sheet: Sheet) -> int:
    return sum(
        len(cells) > 1 and any(map(is_value, cells)) and not any(map(_BADLY_SPLIT.fullmatch, cells))
        for _, cells in glimpse(sheet).uncommented
    )


def _is_one_column(sheet: Sheet) -> bool:
    """True for numbers with decimal commas under a header that has no comma."""
    rows = glimpse(sheet).uncommented
    first = next((i for i, (_, cells) in enumerate(rows) if any(map(is_value, cells))), 0)
    if not first or len(rows[first - 1][1]) > 1 or rows[first - 1][0] + 1 < rows[first][0]:
        return False
    lines = [sheet.text[line - 1].strip() for line, cells in rows[first:] if len(cells) > 1]
    return all(is_number(line) and "." not in line for line in lines)
