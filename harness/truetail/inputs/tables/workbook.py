"""The sheets of an xlsx workbook, with each cell as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import repeat
from typing import Any

import openpyxl

from truetail.errors import UsageError
from truetail.inputs.tables.sheet import MAX_BYTES, MAX_CELLS, MAX_ROWS, Record, Sheet

_FORMULA = re.compile(rb"[<:]f[ >/]")


def sheets(name: str, data: bytes) -> list[Sheet]:
    """The visible sheets."""
    with _reading(name):
        has_formulas = _inspect(name, zipfile.ZipFile(io.BytesIO(data)))
        load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
        # openpyxl gives either stored values or formulas, and a formula with no value would pass for an empty cell.
        values = load(io.BytesIO(data), data_only=True).worksheets
        formulas = load(io.BytesIO(data)).worksheets if has_formulas else repeat(None)
    visible = (pair for pair in zip(values, formulas, strict=False) if pair[0].sheet_state == "visible")
    return [Sheet(name, partial(_records, name, stored, written), title=stored.title) for stored, written in visible]


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            yield
    except UsageError:
        raise
    except Exception as error:  # openpyxl lets the errors of zipfile, zlib and its XML parser through
        raise UsageError(f"{source} is damaged or is not an xlsx workbook: {str(error)[:200]}") from error


def _inspect(name: str, archive: zipfile.ZipFile) -> bool:
    """Refuses what is no workbook or is too large, and tells whether any sheet may have a formula."""
    parts = archive.namelist()
    if "[Content_Types].xml" not in parts or "xl/workbook.bin" in parts:
        raise UsageError(f"{name} is a zip archive (.ods, .xlsb or .zip), not an xlsx workbook; save it as xlsx or CSV")
    # zipfile never unpacks more than the size that a member declares.
    if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
        raise UsageError(f"{name} unpacks to more than the limit of {MAX_BYTES // 2**20} MiB; split it or use CSV")
    return any(_FORMULA.search(archive.read(part)) for part in parts if part.endswith(".xml"))


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some writers declare too few rows, and openpyxl would stop there
    return sheet.iter_rows()


def _records(name: str, stored: Any, written: Any) -> Iterator[Record]:
    """`stored` is a sheet with its values, and `written` the same with its formulas, if it may have any."""
    rows = enumerate(zip(_rows(stored), _rows(written) if written else repeat(()), strict=False), 1)
    source, count = f"{name}, sheet {stored.title!r}", 0
    while True:
        with _reading(source):
            number, (values, formulas) = next(rows, (0, ((), ())))
        if not number:
            return
        count += len(values)
        if count > MAX_CELLS or number > MAX_ROWS:
            raise UsageError(f"{source} has more than the limit of {MAX_CELLS:,} cells or {MAX_ROWS:,} rows")
        cells = ["" if cell.value is None else str(cell.value) for cell in values]
        for column, cell in enumerate(formulas):
            # The type "str" with no value is a formula whose result is the empty text.
            if cell.data_type == "f" and not cells[column] and values[column].data_type != "str":
                cells[column] = str(getattr(cell.value, "text", cell.value))
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            yield number, cells
