"""A baseline as text. docs/regressions.md describes the format."""

import re
from pathlib import Path
from typing import Any

from truetail.errors import MissingReference, UsageError, require_format
from truetail.files import replacing
from truetail.model.catalogue import find, find_recorded
from truetail.model.dtype import DTYPES, FLOAT32, FLOAT64
from truetail.model.request import Request
from truetail.results.baseline import DEAD, UNGRADED, Baseline, Entry
from truetail.results.figures import floored
from truetail.text import marked_encoding

FORMAT = 1
MAX_BYTES = 2**30

_TITLE = "# truetail baseline. Each case: its digits, the fewest digits nearby, the request."
# What was added to format 1 after its release stands in comments, which every reader of that format passes over.
_MERGED = "# Merged: each case is the worst of several runs."
_FLUSHED = "# Graded with --flush-subnormals."
_OWN_ARRAYS = "# A subject that takes arrays got them in this precision."
_BUILT_IN = "# Built in: "
_PRECISIONS = {dtype: "double" if dtype == FLOAT64 else dtype.name for dtype in DTYPES.values()}
_FIGURE = re.compile(r"\d\d?(\.\d+)?", re.ASCII)
_WORDS = ("error", *DEAD, *UNGRADED)


def write(baseline: Baseline, path: Path) -> None:
    with replacing(path) as stream:
        stream.write(f"{_TITLE}\nformat: {FORMAT}\nprecision: {_PRECISIONS[baseline.dtype]}\n")
        stream.write(f"{_OWN_ARRAYS}\n" * (baseline.dtype == FLOAT32 and not baseline.arrays_of_doubles))
        stream.write(f"{_FLUSHED}\n" * baseline.flush_subnormals)
        stream.write(f"{_MERGED}\n" * baseline.merged)
        if later := [name for name in baseline.functions if find(name).added_later]:
            stream.write(f"{_BUILT_IN}{' '.join(later)}\n")
        for function, region in baseline.ordered():
            stream.write(f"\n[{function} {region}]\n")
            for request, entry in baseline.cells[function, region].items():
                figures = f"{floored(entry.digits):>4} {floored(entry.nearby):>4}"
                stream.write(f"{figures if entry.status == 'answered' else entry.status} {request}\n")
        stream.write(f"\ncases: {len(baseline)}\n")


def read(path: Path) -> Baseline:
    return parse(read_text(path, "baseline"), path)


def parse(text: str, path: Path) -> Baseline:
    stripped, head = enumerate(map(str.strip, text.splitlines()), start=1), text[:1000]
    lines = [(number, line) for number, line in stripped if line and not line.startswith("#")] or [(1, "")]
    if version := re.fullmatch(r"format\s*:\s*([0-9]{1,9})", lines[0][1]):
        require_format(int(version[1]), FORMAT, path)
    built_in = " ".join(re.findall(f"^{_BUILT_IN}(.*)", text, re.MULTILINE)).split()
    baseline, cell = Baseline(merged=_MERGED in head, flush_subnormals=_FLUSHED in head), ("", "")
    try:
        for position, (number, line) in enumerate(lines):
            if position == 0:
                _setting(line, "format", {str(FORMAT): FORMAT})
            elif position == 1:
                baseline.dtype = _setting(line, "precision", {word: dtype for dtype, word in _PRECISIONS.items()})
                baseline.arrays_of_doubles = baseline.dtype == FLOAT32 and _OWN_ARRAYS not in head
            elif heading := re.fullmatch(r"\[(\S+) (\S+)\]", line):
                cell = find_recorded(heading[1], heading[1] in built_in).name, heading[2]
                baseline.cells.setdefault(cell, {})
            elif not line.startswith("cases:"):
                entry, request = _case(line)
                if cell[0] != request.function:
                    raise UsageError(f"a case of {request.function} stands under no heading of that function")
                baseline.cells[cell][str(request)] = entry
            elif (count := line.removeprefix("cases:").strip()) != str(len(baseline)) or not baseline:
                raise UsageError(f"the file should have {count[:20]} cases, but has {len(baseline)}")
            elif number < lines[-1][0]:
                raise UsageError("there is text after the count of cases")
            else:
                return baseline
        raise UsageError("the file ends before its last line, which counts the cases")
    except MissingReference as error:
        raise UsageError(f"{path}: {error}") from None
    except UsageError as error:
        raise UsageError(
            f"{path}, line {number}: {error}. The baseline is damaged and was left as it is; "
            "restore it, or delete it and record it again with --update"
        ) from None


def read_text(path: Path, kind: str) -> str:
    try:
        with path.open("rb") as stream:
            data = b"" if path.stat().st_size > MAX_BYTES else stream.read(MAX_BYTES)
            if stream.read(1):
                raise UsageError(f"{path} is larger than the limit of {MAX_BYTES:,} bytes for a {kind}")
    except FileNotFoundError:
        hint = "; record it with --update" if kind == "baseline" else ""
        raise UsageError(f"there is no {kind} {path}{hint}") from None
    except OSError as error:
        raise UsageError(f"cannot read the {kind} {path}: {error.strerror}") from None
    return data.decode(marked_encoding(data), errors="replace")


def _setting(line: str, name: str, choices: dict[str, Any]) -> Any:
    """What the line `name: choice` stands for."""
    key, _, word = map(str.strip, line.partition(":"))
    if key != name or word not in choices:
        raise UsageError(f"expected '{name}: {' or '.join(choices)}', but found {line[:40] or 'nothing'!r}")
    return choices[word]


def _case(line: str) -> tuple[Entry, Request]:
    first, second, rest, *_ = [*line.split(maxsplit=2), "", ""]
    if first in _WORDS:
        return Entry(first), Request.parse(f"{second} {rest}")
    if not (_FIGURE.fullmatch(first) and _FIGURE.fullmatch(second) and float(second) <= float(first) <= 16):
        raise UsageError(f"expected two counts of digits and a request, but found {line[:40]!r}")
    return Entry("answered", float(first), float(second)), Request.parse(rest)
