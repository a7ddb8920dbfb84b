"""Comparing two stored files: baselines, reports, or one of each."""

import csv
import hashlib
import io
import json
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from truetail.baselines import file
from truetail.baselines.compare import compare, falls_short
from truetail.baselines.keeping import entry_of, with_estimates
from truetail.errors import UsageError, require_format
from truetail.grading.standard import MOST_DIGITS
from truetail.model.catalogue import find_recorded
from truetail.model.dtype import dtype_named
from truetail.model.request import MAX_LINE
from truetail.results.baseline import DEAD, Baseline, Cell, Entry
from truetail.results.comparison import Change, Comparison
from truetail.results.record import FORMAT
from truetail.text import spreadsheet


@dataclass(frozen=True)
class Summary:
    """What report.json says of one region."""

    fingerprint: str
    """The same only if the requests are."""
    cases: int
    statuses: dict[str, int]
    digits: dict[str, float]
    """Of the median and of the worst case; empty if nothing was graded."""
    worst_request: str


@dataclass
class Side(Baseline):
    """One subject in one file. A report whose cases.csv is not at hand has summaries, but no cases."""

    spelling: str = ""
    """Empty for a baseline, which does not name its subject."""
    summaries: dict[Cell, Summary] = field(default_factory=dict)


def diff(old_path: Path, new_path: Path) -> tuple[list[tuple[Comparison, Side, Side]], list[str]]:
    """A comparison for each subject that the files share, with its two sides, and notes on what was not compared."""
    old, new = load(old_path), load(new_path)
    if len(old) == len(new) == 1:
        old = dict(zip(new, old.values(), strict=True))
    elif "" in old or "" in new:
        raise UsageError("a baseline holds one subject, so it can be compared only with a report of one subject")
    notes = [f"{name} is only in {old_path if name in old else new_path}." for name in sorted(old.keys() ^ new.keys())]
    results = []
    for name, then, now in ((name, old[name], new[name]) for name in new if name in old):
        require_alike(then, old_path, now, new_path)
        if then.cells and now.cells:
            results.append((compare(then, now, name), then, now))
        else:
            results.append((_compare_summaries(then, now, name), then, now))
            notes.append("Only medians, worst cases and statuses were compared: a report's cases.csv is not beside it.")
    if not any(comparison.compared for comparison, *_ in results):
        raise UsageError(
            f"{old_path} and {new_path} have no graded requests of one subject in common, so nothing can be compared. "
            "Make both with the same options and --seed, and keep each report's cases.csv beside it"
        )
    return results, list(dict.fromkeys(notes))


def require_alike(one: Baseline, path: Path, other: Baseline, other_path: Path) -> None:
    """Digits can be compared only if they were counted in the same way."""
    ways = [side.dtype.name + " with --flush-subnormals" * side.flush_subnormals for side in (one, other)]
    if ways[0] != ways[1]:
        raise UsageError(f"{path} is in {ways[0]}, but {other_path} is in {ways[1]}")


def load(path: Path) -> dict[str, Side]:
    """By subject. A baseline does not name its subject, so its key is empty."""
    path = path / "report.json" if path.is_dir() else path
    text = file.read_text(path, "report or baseline")
    if not text.strip():
        raise UsageError(f"{path} is empty")
    if text.lstrip().startswith(("#", "format")):
        return {"": Side(**vars(file.parse(text, path)))}
    try:
        return _report(json.loads(text), path)
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise UsageError(f"{path} is damaged, or is neither a report.json nor a baseline: {cause}") from None


def _report(document: dict[str, Any], path: Path) -> dict[str, Side]:
    require_format(document["format"], FORMAT, path)
    if document["format"] != FORMAT:
        raise ValueError(f"{document['format']!r:.40} is no format version")
    if "findings" in document:
        raise UsageError(
            f"{path} is the report of a hunt, whose requests differ from one subject to the next. To see whether its "
            f"faults remain, run: truetail check SUBJECT --cases {path.with_name('cases.csv')}"
        )
    dtype = dtype_named(document.get("dtype", "float32" if document["float32"] else "float64"))
    side = partial(Side, dtype, flush_subnormals=bool(document.get("flush_subnormals")))
    sides = {str(subject["name"]): side(spelling=str(subject["spelling"])) for subject in document["subjects"]}
    for result in document["results"]:
        worst, cell = result["worst"], (find_recorded(str(result["function"])).name, str(result["region"]))
        sides[result["subject"]].summaries[cell] = Summary(
            result["fingerprint"],
            int(result["cases"]),
            {status: int(count) for status, count in result["statuses"].items()},
            {"median": float(result["median_digits"]), "worst case": float(worst["digits"])} if worst else {},
            str(worst["request"]) if worst else "",
        )
    table = path.with_name("cases.csv")
    if table.is_file() and table.stat().st_size <= file.MAX_BYTES:
        text = file.read_text(table, "table of cases").replace("\r\n", "\n")
        if hashlib.sha256(text.encode()).hexdigest() == document.get("cases_sha256"):
            _add_cases(sides, text)
    return sides


def _add_cases(sides: dict[str, Side], text: str) -> None:
    cases = {spreadsheet(name): side for name, side in sides.items()}
    csv.field_size_limit(MAX_LINE)
    for row in csv.DictReader(io.StringIO(text)):
        held, function = cases[row["subject"]], row["request"].partition(" ")[0]
        digits = float(row["digits"] or 0)
        # A discrete quantile that is not exact gets 0 digits in a baseline, as in `Grades.earned`.
        if 0 < digits < MOST_DIGITS and find_recorded(function).discrete_quantile:
            digits *= float(row["truth"]) >= 2.0**held.dtype.bits
        held.cells.setdefault((function, row["region"]), {})[row["request"]] = entry_of(row["status"], digits)
    for side in sides.values():
        side.cells = {cell: with_estimates(cell, entries) for cell, entries in side.cells.items()}


def _compare_summaries(old: Side, new: Side, name: str) -> Comparison:
    """Figures of different requests differ by chance, so only regions with the very same requests are compared."""
    result = Comparison(name)
    for cell, now in new.summaries.items():
        then = old.summaries.get(cell)
        if then is None or then.fingerprint != now.fingerprint:
            result.only_new += now.cases
            continue
        result.compared += now.cases
        for status in (*DEAD, "unsupported"):
            if gain := now.statuses.get(status, 0) - then.statuses.get(status, 0):
                ends = (Entry("graded"), Entry(status)) if gain > 0 else (Entry(status), Entry("graded"))
                (result.worse if gain > 0 else result.better).append(Change(*cell, "", *ends, f"{abs(gain):,} cases"))
        for what in (what for what in now.digits if what in then.digits):
            before, after = (Entry("answered", side.digits[what], side.digits[what]) for side in (then, now))
            if (worse := falls_short(after, before, new.dtype)) or falls_short(before, after, new.dtype):
                (result.worse if worse else result.better).append(Change(*cell, now.worst_request, before, after, what))
    result.only_old = sum(summary.cases for summary in old.summaries.values()) - result.compared
    return result
