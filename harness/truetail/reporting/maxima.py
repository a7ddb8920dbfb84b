"""Largest errors: the verdict of an exhaustive check, and the table of `ulps`."""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence

from truetail.grading.grades import Grade
from truetail.model.request import Request
from truetail.numerals import format_number
from truetail.results import figures
from truetail.results.maximum import FAILED, Maximum
from truetail.text import counted, markdown, plain

FORMAT = 1
HEADINGS = ("subject", "function", "dtype", "ulps", "input", "which is", "inputs")
_NUMBERS = ("ulps", "inputs")


def verdict_lines(found: Maximum, repeat: Callable[[str], str]) -> Iterator[str]:
    """`repeat` gives the command for a request. The first line starts with PASS, FAIL or NOTE."""
    standard, failed, total = found.standard, found.counts[FAILED], found.counts.total()
    inputs = f"{counted(total, f'{standard.dtype.name} input')} of {found.function}"
    inputs += f" with {found.within}" if found.within else ""
    if failed:
        yield f"FAIL  {found.subject} misses {standard.bar} on {failed:,} of {'all ' * found.exhaustive}{inputs}."
        yield from filter(None, [standard.out_of_reach])
        yield from _ranges(found, FAILED)
    elif found.exhaustive:
        yield f"PASS  {found.subject} passes at {standard.bar} on all {inputs}. The check is exhaustive."
    else:
        yield f"NOTE  {found.subject} meets {standard.bar} on {found.graded:,} of {inputs}, which is no pass."
    for reason in sorted(found.spans.keys() - {FAILED}):
        yield f"Not covered: {counted(found.counts[reason], 'input')}, since {reason}."
        yield from _ranges(found, reason)
    cases = {"largest error" if found.exhaustive else "worst found": found.worst}
    # Where the bar is in digits, the largest error in ulps may pass while another fails.
    cases |= {"worst failure": found.worst_failure} if found.worst and found.worst.passed else {}
    for label, grade in cases.items():
        if grade:
            remark = f" ({grade.reason})" if grade.reason else ""
            said = figures.outcome(grade) if grade.got is None else figures.comparison(grade) + remark
            yield from (f"  {label}: {_ulps(grade)} ulps at {_input(grade)}", f"    {said}")
            yield f"    {repeat(grade.request)}"


def _rows(maxima: Sequence[Maximum]) -> Iterator[tuple[str, ...]]:
    for found in maxima:
        if worst := found.worst:
            dtype, claim = found.standard.dtype.name, "the maximum" if found.exhaustive else "the worst found"
            yield found.subject, found.function, dtype, _ulps(worst), _input(worst), claim, f"{found.graded:,}"


def as_text(maxima: Sequence[Maximum]) -> Iterator[str]:
    """No line is folded, so that an input can be copied. The subject is a heading, to keep them short."""
    rows = [HEADINGS, *_rows(maxima)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for subject in dict.fromkeys(row[0] for row in rows[1:]):
        yield plain(subject)
        for row in (HEADINGS, *(row for row in rows[1:] if row[0] == subject)):
            cells = zip(HEADINGS[1:], row[1:], widths[1:], strict=True)
            yield "".join(f"  {cell:{'>' if name in _NUMBERS else '<'}{width}}" for name, cell, width in cells)


def as_markdown(maxima: Sequence[Maximum]) -> str:
    rule = ["---:" if heading in _NUMBERS else "---" for heading in HEADINGS]
    return "\n".join(f"| {' | '.join(map(markdown, row))} |" for row in (HEADINGS, rule, *_rows(maxima)))


def as_json(maxima: Sequence[Maximum]) -> str:
    results = [
        {
            "subject": found.subject,
            "function": found.function,
            "dtype": found.standard.dtype.name,
            "ulps": "inf" if found.worst.ulps == math.inf else found.worst.ulps,
            "request": found.worst.request,
            "inputs": found.graded,
            "exhaustive": found.exhaustive,
        }
        for found in maxima
        if found.worst
    ]
    return json.dumps({"format": FORMAT, "results": results}, indent=2)


def _ranges(found: Maximum, outcome: str) -> Iterator[str]:
    for first, last, count in found.spans[outcome].tolist():
        ends = found.standard.dtype.numbers_at([first, last]).tolist()
        shown = "..".join(dict.fromkeys(map(format_number, ends)))
        yield f"  {count:>13,} at {found.argument} = {shown} ({'..'.join(dict.fromkeys(map(_hexadecimal, ends)))})"


def _ulps(grade: Grade) -> str:
    return f"{grade.ulps:.3f}" if (grade.ulps or 0) < 1e9 else f"{grade.ulps:.3e}"


def _input(grade: Grade) -> str:
    values = Request.parse(grade.request).args
    return ", ".join(f"{len(v):,} values" if isinstance(v, tuple) else _hexadecimal(v) for v in values)


def _hexadecimal(number: float) -> str:
    """As C's %a writes it."""
    return re.sub(r"\.?0*p", "p", number.hex()) if number else number.hex().replace(".0", "")
