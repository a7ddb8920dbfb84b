"""A user's own requests: a table, the JSON of `truetail cases`, or bare protocol lines."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from truetail.errors import UsageError
from truetail.inputs.tables.cells import is_number, quoted
from truetail.inputs.tables.delimited import glimpse
from truetail.inputs.tables.headers import named_header
from truetail.inputs.tables.numbers import Marks, Place, marks_of, numbers_in, quick_floats, required
from truetail.inputs.tables.reader import Document, IsJson, locate, open_document
from truetail.inputs.tables.sheet import Sheet, tell
from truetail.inputs.tables.table import Table, build
from truetail.model.batch import Batch, sample_column
from truetail.model.catalogue import catalogue, find
from truetail.model.function import Column, Floats, Function
from truetail.model.request import MAX_SAMPLE, Request

FORMAT = 1

Part = tuple[Batch, list[int]]
"""The requests for one function, and the rows that they came from."""

_BRACKETED = re.compile(r"c?\((.*)\)|\[(.*)\]", re.DOTALL)


def read_cases(path: Path, functions: Sequence[Function] = ()) -> list[Batch]:
    """A batch for each function, with every row. `functions` matters only if the rows name no function."""
    try:
        document = open_document(path)
    except IsJson as file:
        parts = _from_json(file.name, file.text)
    else:
        bare = _bare_lines(document[0][0]) if len(document) == 1 else None
        parts = bare or requests_of(request_table(document), functions)
    return [batch for batch, _ in parts]


def request_table(document: Document, *also: str) -> Table:
    """The table whose header names a request or arguments, with those columns and the ones in `also`."""
    signatures = {frozenset(function.argument_names) for function in catalogue().values()}
    known = {"request", "function", *also}.union(*signatures)

    def whole(names: set[str]) -> int:
        fits = names >= set(also) and ("request" in names or any(signature <= names for signature in signatures))
        return len(names & known) * fits

    # A header that lacks columns is still worth finding, so that a later message can say which.
    found = locate(document, partial(named_header, score=whole))
    found = found or named_header(list(chain(*document)), lambda names: len(names & known))
    if found is None or _is_prose(*found):
        sheet = glimpse(document[0][0])
        start = f"; {sheet.lines([sheet.head[0][0]])} has {quoted(', '.join(sheet.head[0][1]))}" if sheet.head else ""
        raise UsageError(
            f"{sheet.file} has no header that names the columns: 'request', or one for each argument "
            f"(such as 'x' and 'df'){''.join(f', and {name!r}' for name in also)}{start}"
        )
    return build(*found, headed=True, keep=known)


def _is_prose(sheet: Sheet, line: int) -> bool:
    """Whether a supposed header is a sentence with a word such as `a` or `x`: no row below has as many cells as it."""
    rows = [cells for number, cells in glimpse(sheet).head if number >= line]
    if sheet.separator != " " and not sheet.is_comment(rows[0]):
        return False
    widths = [len(cells) for cells in rows[1:] if not sheet.is_comment(cells)]
    words = re.sub(r"\(.*?\)", "", "\0".join(rows[0])).split("\0")
    return bool(widths) and all(abs(width - len(words)) > 1 for width in widths)


def _bare_lines(sheet: Sheet) -> list[Part] | None:
    """The requests of a file that starts with one and so has no header."""
    if sheet.separator:
        numbered = partial(enumerate, sheet.text, 1)
        sheet = replace(sheet, records=lambda: ((n, [text.strip(' \t"')]) for n, text in numbered() if text.strip()))
    line, cells = next(iter(sheet.uncommented), (0, [""]))
    name, *words = cells[0].split(maxsplit=4)[:4] or [""]
    if len(cells) > 1 or not words or not all(map(is_number, words)) or not re.fullmatch(r"[A-Za-z][\w.]*", name):
        return None
    # A title such as `Run 3` has the same form, but a header follows it.
    last_words = (row[0].split()[-1] for _, row in sheet.uncommented if row[0])
    if name.lower() not in catalogue() and not all(map(is_number, last_words)):
        return None
    table = build(sheet, line, headed=False)
    return _from_lines(table.columns[0], lambda row: sheet.place(table.lines[row]))


def _from_json(name: str, text: str) -> list[Part]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise UsageError(f"{name}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{name} cannot be read as JSON: {error}") from None
    cases = content.get("cases") if isinstance(content, dict) else None
    if not isinstance(cases, list):
        example = {"format": FORMAT, "cases": [{"request": "t.cdf -2.5 10"}]}
        raise UsageError(f"{name} is JSON, but not of the form {json.dumps(example)}")
    if str(content.get("format", FORMAT)) != str(FORMAT):
        raise UsageError(f"{name} has format {quoted(str(content['format']))}, but this truetail reads format {FORMAT}")
    if not cases:
        raise UsageError(f"{name} holds no cases")
    for number, case in enumerate(cases, 1):
        if not isinstance(case, dict) or not isinstance(case.get("request"), str):
            raise UsageError(f'{name}, case {number}: "request" is missing or is not text')
    return _from_lines([case["request"] for case in cases], lambda row: f"{name}, case {row + 1}")


def requests_of(table: Table, functions: Sequence[Function]) -> list[Part]:
    """From a `request` column, or from a column for each argument."""
    if (requests := table.find("request")) is not None:
        return _from_lines(table.columns[requests], lambda row: table.place(row, requests))
    if (names := table.find("function")) is not None:
        groups = _by_function(table.columns[names], lambda row: table.place(row, names))
    else:
        groups = {function: list(range(len(table))) for function in _fitting(table, functions)}
    marks = marks_of(table, [column for column in table.columns if column != names])
    return [(_from_columns(table, function, rows, marks), rows) for function, rows in groups.items()]


def _from_lines(lines: Sequence[str], place: Place) -> list[Part]:
    groups = _by_function((line.split(maxsplit=1)[0] if line.strip() else "" for line in lines), place)
    return [(_parse(function, lines, rows, place), rows) for function, rows in groups.items()]


def _by_function(names: Iterable[str], place: Place) -> dict[Function, list[int]]:
    rows: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(names):
        rows[name.lower()].append(row)
    groups = {}
    for name, found in rows.items():
        if not name:
            raise UsageError(f"{place(found[0])}: empty, where a function's name is needed")
        try:
            groups[find(name[:60])] = found
        except UsageError as error:
            raise UsageError(f"{place(found[0])}: {error}") from None
    return groups


def _parse(function: Function, lines: Sequence[str], rows: list[int], place: Place) -> Batch:
    # Plain numbers are read all at once. A line of the wrong length would put a function's name where a number belongs.
    step = len(function.arguments) + 1
    words = " ".join(lines[row] for row in rows).split(maxsplit=step * len(rows))
    if len(words) == step * len(rows) and all(argument.kind != "sample" for argument in function.arguments):
        columns = tuple(column for i in range(1, step) if (column := quick_floats(words[i::step])) is not None)
        if len(columns) == step - 1:
            return Batch(function, columns)
    arguments = []
    for row in rows:
        try:
            arguments.append(Request.parse(lines[row].lower()).args)
        except UsageError as error:
            raise UsageError(f"{place(row)}: {error}") from None
    return Batch.of(function, arguments)


def _fitting(table: Table, functions: Sequence[Function]) -> Sequence[Function]:
    """Those of the chosen functions that have a column for each argument."""
    if not functions:
        raise table.lacks("'request' or 'function'; add one, or name the function with -f")
    fitting = [f for f in functions if all(table.find(name) is not None for name in f.argument_names)]
    if fitting and (rest := [function.name for function in functions if function not in fitting]):
        tell(f"{table.sheet.source} lacks columns for the arguments of {', '.join(rest)}, so it has no rows for that")
    return fitting or functions[:1]


def _from_columns(table: Table, function: Function, rows: list[int], marks: dict[int, Marks]) -> Batch:
    columns = {}
    for argument in function.arguments:
        if (at := table.find(argument.name)) is None:
            raise table.lacks(f"{argument.name!r}; {function.name} takes '{' '.join(function.argument_names)}'")
        columns[at] = _samples(table, at, rows) if argument.kind == "sample" else numbers_in(table, at, marks[at], rows)
    _check_counts(table, rows, {at: column for at, column in columns.items() if column.dtype == object})
    return Batch(function, tuple(columns.values()))


def _samples(table: Table, column: int, rows: list[int]) -> Column:
    members = {row: _members(table.columns[column][row]) for row in rows}
    marks = Marks.of(list(chain(*members.values())))

    def sample(row: int) -> Floats:
        cell, words = table.columns[column][row], members[row]
        if not cell or (len(words) == 1 and "," in words[0]):
            raise table.error(row, column, f"{quoted(cell)} is no sample; a sample is its values, parted by spaces")
        if len(words) > MAX_SAMPLE:
            raise table.error(row, column, f"the sample has more than the limit of {MAX_SAMPLE:,} values")
        return required(words, marks, lambda _: table.place(row, column))

    return sample_column(map(sample, rows))


def _members(cell: str) -> list[str]:
    """The values of `1 2 3`, `1, 2, 3`, `[1, 2, 3]` or R's `c(1,2,3)`."""
    if bracketed := _BRACKETED.fullmatch(cell):
        cell = (bracketed[1] or bracketed[2] or "").replace(",", " ")
    return cell.replace(", ", " ").replace(";", " ").split(maxsplit=MAX_SAMPLE)


def _check_counts(table: Table, rows: list[int], samples: dict[int, Column]) -> None:
    """A cell holds values alone. But `2 5 7` might have been copied from a request, where the 2 is a count."""
    suspects = [
        (row, position)
        for position, column in samples.items()
        for row, sample in zip(rows, column, strict=True)
        if sample and sample[0] == len(sample) - 1 and not _BRACKETED.fullmatch(table.columns[position][row])
    ]
    for row, position in suspects[:1]:
        first = f"{table.place(row, position)}: the first number of {quoted(table.columns[position][row])}"
        if len(suspects) == len(rows) * len(samples):
            remedy = "leave counts out, and put the values in brackets, as in [2 5 7], if the first is a value"
            raise UsageError(f"{first}, as of every sample, could be a count or a value; {remedy}")
        tell(f"{first} is read as a value, not as a count")
