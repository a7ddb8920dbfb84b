"""Rows of cells as a file holds them, before any header is known."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from truetail.inputs.tables.cells import is_spreadsheet_error
from truetail.text import plain

MAX_BYTES = 512 * 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 100_000_000
HEAD = 200
"""The header is looked for in this many rows."""

Record = tuple[int, list[str]]
"""A row that is not empty: its line number and its cells."""


@dataclass(frozen=True)
class Sheet:
    file: str
    records: Callable[[], Iterator[Record]]
    separator: str | None = None
    """None in a workbook."""
    text: Sequence[str] = ()
    """The lines of a text file."""
    title: str = ""
    """In a workbook."""

    @property
    def source(self) -> str:
        """As messages name it."""
        return f"{self.file}, sheet {self.title!r}" if self.title else self.file

    @cached_property
    def head(self) -> list[Record]:
        return [(line, [cell.strip() for cell in cells]) for line, cells in islice(self.records(), HEAD)]

    def is_comment(self, cells: list[str]) -> bool:
        """`#3`, `#NUM!` and a column named `#` start no comment. A code fence counts as one."""
        first = cells[0].strip()
        if first.startswith("```") or (first == "#" and self.separator == " "):
            return True
        if not first.startswith("#") or is_spreadsheet_error(first):
            return False
        return bool(re.match(r"#+\s", first)) or not "".join(cells[1:]).strip()

    @property
    def uncommented(self) -> list[Record]:
        return [(line, cells) for line, cells in self.head if not self.is_comment(cells)]

    def place(self, line: int, column: int | None = None) -> str:
        row = f"{self.source}, {self.lines([line])}"
        return row if column is None else f"{row}, column {self.column_label(column)}"

    def column_label(self, column: int) -> str:
        if self.separator:
            return str(column + 1)
        from openpyxl.utils import get_column_letter

        return get_column_letter(column + 1)

    def lines(self, numbers: Sequence[int]) -> str:
        word = ("line" if self.separator else "row") + "s" * (len(numbers) > 1)
        more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
        return f"{word} {', '.join(map(str, numbers[:5]))}{more}"


def first_few(texts: Iterable[str], most: int) -> str:
    shown = list(islice(texts, most + 1))
    return ", ".join(shown[:most]) + ", ..." * (len(shown) > most)


def tell(message: str) -> None:
    """Say what was skipped or assumed. It goes to standard error, and reading goes on."""
    print(f"note: {plain(message)}", file=sys.stderr)
