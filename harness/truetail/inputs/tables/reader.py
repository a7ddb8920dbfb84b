"""From a path to sheets of cells, whatever the encoding: the one way in for every table of the user's."""

import re
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TypeVar

from truetail.errors import UsageError, unknown
from truetail.inputs.tables import delimited
from truetail.inputs.tables.sheet import MAX_BYTES, MAX_ROWS, Sheet, tell
from truetail.model.request import MAX_LINE

T = TypeVar("T")
Document = list[list[Sheet]]
"""For each sheet its possible readings, the likeliest first. Text is one sheet, read under each separator."""

# Files are told apart by their first bytes, since their names are often wrong.
_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls) or a workbook with a password; save it as plain .xlsx or as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF; save the table as CSV, TSV or xlsx",
    b"PAR1\x15": "a Parquet file; save the table as CSV, TSV or xlsx",
}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Code page 1252 with its five gaps filled, so that labels which differ in any other code page still differ.
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}


class IsJson(UsageError):
    """The file is JSON. A caller that takes some JSON finds it in `text`."""

    def __init__(self, name: str, text: str) -> None:
        super().__init__(f"{name} is JSON, not a table; save it as CSV, TSV or xlsx")
        self.name, self.text = name, text


def open_document(path: Path, title: str | None = None) -> Document:
    """`-` is standard input. A `title` picks one sheet of a workbook."""
    name = "standard input" if str(path) == "-" else str(path)
    if (data := _read(path, name)).startswith(_ZIP):
        from truetail.inputs.tables import workbook  # openpyxl is slow to import

        if not (sheets := [sheet for sheet in workbook.sheets(name, data) if sheet.head]):
            raise UsageError(f"{name} is empty: no visible sheet has a cell")
        if not (chosen := [[s] for s in sheets if title is None or s.title.casefold() == title.casefold()]):
            raise unknown("sheet", str(title), (sheet.title for sheet in sheets))
        return chosen
    if title is not None:
        raise UsageError(f"{name} is not a workbook, so it has no sheet {title!r}")
    text = _decode(name, data)
    start = "".join(text[:1000].split()).lower()
    if start.startswith(('{"', "{}", "[{", '["', "[]")):
        raise IsJson(name, text)
    if start.startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise UsageError(f"{name} is HTML or XML, not a table; save it as CSV, TSV or xlsx")
    if text.count("\n") > MAX_ROWS:
        raise UsageError(f"{name} has more than the limit of {MAX_ROWS:,} lines; split it")
    if len(longest := max(lines := text.split("\n"), key=len)) > MAX_LINE:
        raise UsageError(f"{name}, line {lines.index(longest) + 1}: {len(longest):,} characters, over {MAX_LINE:,}")
    return [delimited.readings(name, lines)]


def locate(document: Document, find: Callable[[Sequence[Sheet]], T | None], remedy: str = "") -> T | None:
    """What `find` makes of the one sheet on which it finds anything. `remedy` is the advice if there are several."""
    found = {readings[0].title: result for readings in document if (result := find(readings)) is not None}
    if len(found) > 1:
        file, titles = document[0][0].file, ", ".join(map(repr, found))
        remedy = remedy or "hide the others, or save the one that you mean as a file of its own"
        raise UsageError(f"{file} has a table on each of the sheets {titles}; {remedy}")
    return next(iter(found.values()), None)


def _read(path: Path, name: str) -> bytes:
    """A file that cannot be a table is refused before it is read whole."""
    try:
        if path.is_dir():
            raise UsageError(f"{name} is a folder; name a CSV, TSV or xlsx file")
        with nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb") as stream:
            data, size = stream.read(4096), path.stat().st_size if path.is_file() else 0  # a pipe's is not known
            if size <= MAX_BYTES and (kind := _other_format(data)):
                raise UsageError(f"{name} is {kind}")
            if size > MAX_BYTES or len(data := data + stream.read(MAX_BYTES)) > MAX_BYTES:
                raise UsageError(f"{name} is larger than the limit of {MAX_BYTES // 2**20} MiB; split it")
    except OSError as error:
        raise UsageError(f"cannot read {name}: {error.strerror or error}") from error
    return data


def _other_format(start: bytes) -> str:
    """What a file that starts so is, if neither text nor a zip archive."""
    text = start.decode(_wide_encoding(start) or "latin-1", "ignore")
    binary = not start.startswith(_ZIP) and ("\0" in text or len(_CONTROL.findall(text)) > 2 + len(text) // 50)
    known = (kind for magic, kind in _OTHER_FORMATS.items() if start.startswith(magic))
    return next(known, "a binary file, not a table; save it as CSV, TSV or xlsx" if binary else "")


def _decode(name: str, data: bytes) -> str:
    """The text, with `\\n` for every line end and no byte-order marks."""
    wide = _wide_encoding(data[:4096])
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            line = data[: error.start].decode(wide, "ignore").count("\n") + 1
            raise UsageError(f"{name}, line {line}: the {wide.upper()} text is damaged or cut short") from None
        # Digits and separators are the same in every code page, so only labels can come out wrong.
        tell(f"{name} has bytes that are not UTF-8; they are read as Windows-1252, which can garble only labels")
        text = re.sub("[\udc80-\udcff]+", lambda run: run[0].translate(_WINDOWS), data.decode(errors="surrogateescape"))
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise UsageError(f"{name}, line {line}: a zero byte; the file is damaged or mixes two encodings")
    if not text or text.isspace():
        raise UsageError(f"{name} is empty")
    return text


def _wide_encoding(start: bytes) -> str | None:
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):  # the first one's mark starts with UTF-16's
        if start.startswith("\ufeff".encode(encoding)):
            return encoding
    # With no mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
