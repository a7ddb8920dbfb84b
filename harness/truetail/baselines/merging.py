"""One baseline for several platforms: the worse of each case."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from truetail.baselines import diff, file
from truetail.errors import UsageError
from truetail.results.baseline import Baseline, Entry
from truetail.text import counted

_FROM_BEST = ("no-truth", "answered", "error", "unsupported", "hang", "crash")


def merge(path: Path, others: Sequence[Path]) -> list[str]:
    """Fold the other runs into the baseline, and say what each changed. After an error the file is as it was."""
    baseline = file.read(path)
    said = [line for other in others for line in _fold(baseline, other, path)]
    baseline.merged = True
    file.write(baseline, path)
    return said


def _fold(baseline: Baseline, other: Path, path: Path) -> Iterator[str]:
    side, *more = diff.load(other).values()
    if more:
        raise UsageError(f"{other} is a report of several subjects, but a baseline holds one")
    if not side.cells:
        raise UsageError(f"{other} has no cases: keep the report's cases.csv beside it")
    diff.require_alike(baseline, path, side, other)
    theirs, ours = side.by_request(), baseline.by_request()
    if not (shared := ours.keys() & theirs.keys()):
        raise UsageError(f"{other} has none of the requests of {path}; make it by a check with --baseline {path}")
    worse = {request: _worse(ours[request], theirs[request]) for request in shared}
    for cases in baseline.cells.values():
        cases.update({request: worse[request] for request in cases if request in worse})
    lowered = sum(worse[request] != ours[request] for request in shared)
    yield f"{other}: lowered {lowered:,} of {counted(len(shared), 'case')} in {path}."
    if lacking := len(ours) - len(shared):
        yield f"  It lacks {counted(lacking, 'case')}, which stay as they were."
    if extra := len(theirs) - len(shared):
        yield f"  Left out: {counted(extra, 'case')} that the baseline does not hold."


def _worse(one: Entry, other: Entry) -> Entry:
    if one.status == other.status:
        return Entry(one.status, min(one.digits, other.digits), min(one.nearby, other.nearby))
    return max(one, other, key=lambda entry: _FROM_BEST.index(entry.status))
