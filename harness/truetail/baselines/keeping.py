"""Holding a run to a baseline, and recording one."""

import hashlib
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np
from filelock import FileLock

from truetail.baselines import file, neighbours
from truetail.baselines.compare import compare, falls_short, slips
from truetail.files import cache_folder
from truetail.grading.standard import Standard
from truetail.inputs.chunks import Part, listed
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.request import Request
from truetail.results.baseline import Baseline, Cell, Entry
from truetail.results.comparison import Comparison
from truetail.results.record import Record
from truetail.running.plan import assign
from truetail.running.runner import Engine
from truetail.running.work import Job
from truetail.subjects.model import Status
from truetail.truth import service, shipped


def recorded_parts(baseline: Baseline, selection: Selection) -> list[Part]:
    """The baseline's own requests, as far as the selection admits them."""
    parts: list[Part] = []
    for function, region in baseline.ordered():
        if selection.wants_region(region):
            lines = baseline.cells[function, region]
            batch = Batch.parse(find(function), lines)
            held = all(line in shipped.table(batch.function).rows for line in lines)
            parts += listed(batch.take(selection.admits(batch)), region, held)
    return parts


def hold(record: Record, engine: Engine, old: Baseline) -> Comparison:
    """Compares a run of one subject with a baseline. Here and in `update`, the record must hold all its grades."""
    before = old.by_request()

    def looks_better(request: str, entry: Entry) -> bool:
        """Only such a case needs its neighbours asked, to tell a gain from luck."""
        return falls_short(before[request], entry, old.dtype) or slips(before[request], entry, old.dtype)

    return compare(old, _measure(record, engine, looks_better))


def update(record: Record, engine: Engine, path: Path, redrawn: bool) -> Comparison:
    """Records a run. Cells that were not run stay as they are, unless their function's requests were drawn anew."""
    new = _measure(record, engine, lambda request, entry: entry.digits > 0)
    with _lock(path):
        old = file.read(path) if path.exists() else Baseline(new.dtype)
        # A function that the subject has never answered would only fill the file.
        wanted = {*record.functions, *old.functions}
        new.cells = {cell: cases for cell, cases in new.cells.items() if cell[0] in wanted}
        kept = {cell: cases for cell, cases in old.cells.items() if not (redrawn and cell[0] in new.functions)}
        merged = old.merged and not kept.keys() <= new.cells.keys()
        file.write(replace(new, cells=kept | new.cells, merged=merged), path)
    return replace(compare(old, new), recorded=len(new))


def _measure(record: Record, engine: Engine, probed: Callable[[str, Entry], bool]) -> Baseline:
    """The run as a baseline. Only the cases that `probed` picks get a `nearby` below their own digits."""
    standard, cells, asked = record.standard, {}, {}
    for (_, function, region), parts in record.grades.items():
        cases: dict[str, Entry] = {}
        for grades in parts:
            labels = (Status(code).label for code in grades.status.tolist())
            entries = map(entry_of, labels, grades.earned(standard.dtype).tolist())
            cases.update(zip(grades.batch.lines(), entries, strict=True))
        picked = [line for line, entry in cases.items() if probed(line, entry) and Request.parse(line).valid]
        cells[function, region] = cases
        if picked and record.subjects[0].stored:
            estimates = with_estimates((function, region), cases)
            cases.update({line: estimates[line] for line in picked})
        elif picked:
            asked[function, region] = Batch.parse(find(function), picked)
    for cell, nearby in _ask_neighbours(record, engine, asked).items():
        for line, fewest in zip(asked[cell].lines(), nearby, strict=True):
            cells[cell][line] = replace(cells[cell][line], nearby=min(cells[cell][line].digits, fewest))
    return Baseline(standard.dtype, cells, False, standard.flush_subnormals, record.settings.arrays_of_doubles)


def _ask_neighbours(record: Record, engine: Engine, asked: dict[Cell, Batch]) -> dict[Cell, list[float]]:
    """For each request, the fewest digits among its neighbours."""
    dtype = record.standard.dtype
    moved = {cell: neighbours.neighbours(batch, service.truths(batch).hi == 0, dtype) for cell, batch in asked.items()}
    parts = [part for (_, region), batch in moved.items() for part in listed(batch, region)]
    strictly = Standard(strict=True, dtype=dtype, flush_subnormals=record.standard.flush_subnormals)
    job = Job(record.subjects, record.settings, strictly)
    digits: dict[Cell, list[float]] = {cell: [] for cell in asked}
    for _, outcome in engine.outcomes(job, assign(parts, record.subjects, everything=True), "Measuring noise"):
        for grades in outcome.grades:
            # A neighbour's error counts, since an overflow can depend on rounding. Its crash or hang does not.
            noise = np.where(grades.status <= Status.ERROR, grades.earned(dtype), np.inf)
            digits[grades.batch.function.name, grades.region] += noise.tolist()
    return {cell: np.reshape(digits[cell], (neighbours.COUNT, -1)).min(axis=0).tolist() for cell in asked}


def entry_of(status: str, digits: float) -> Entry:
    """An error that is the right response, as to an invalid request, counts as an answer."""
    if status == "answered" or (status == "error" and digits > 0):
        return Entry("answered", digits, digits)
    return Entry(status)


def with_estimates(cell: Cell, cases: dict[str, Entry]) -> dict[str, Entry]:
    """The same cases, with `nearby` estimated from one another, for answers that cannot be asked again."""
    digits = np.array([entry.digits for entry in cases.values()])
    answered = np.array([entry.status == "answered" for entry in cases.values()], dtype=bool)
    nearby = neighbours.estimated(Batch.parse(find(cell[0]), cases), digits, answered).tolist()
    return {line: replace(cases[line], nearby=fewest) for line, fewest in zip(cases, nearby, strict=True)}


def _lock(path: Path) -> AbstractContextManager[object]:
    """Parallel tests update cells of one file. The lock lies in the cache, to keep the user's folder clean."""
    try:
        (folder := cache_folder() / "locks").mkdir(parents=True, exist_ok=True)
        return FileLock(folder / hashlib.sha256(bytes(path.resolve())).hexdigest()[:16]).acquire()
    except OSError:
        return nullcontext()
