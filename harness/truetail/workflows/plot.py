"""A picture of some subjects' errors on one function."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from truetail.errors import NothingGraded, UsageError
from truetail.grading import measure
from truetail.inputs.chunks import listed
from truetail.inputs.grid import Grid, grid
from truetail.inputs.selection import CUSTOM
from truetail.model.dtype import Dtype
from truetail.model.function import Floats
from truetail.reporting import pictures
from truetail.results.record import Record, was_graded
from truetail.running import runner
from truetail.running.plan import Given, assign
from truetail.truth import service
from truetail.workflows.options import Options

_ENVELOPE_POINTS = 200


def plot(given: Sequence[Given], options: Options, out: Path) -> Record:
    subjects, selection = options.subjects(given), options.selection
    pictures.file_format(out)
    if len(functions := selection.named()) != 1:
        raise UsageError("a plot shows one function: name it, as in -f t.cdf")
    if stored := [subject.name for subject in subjects if subject.stored or subject.rows]:
        raise UsageError(f"{stored[0]} holds stored answers, so it cannot be asked new requests; use run")
    points, standard = grid(functions[0], selection), replace(options.standard, strict=True)
    tasks = assign(listed(points.batch, CUSTOM), subjects, everything=True)
    record = runner.run(subjects, tasks, standard, options.settings, options.engine, keep_all=True)
    record.require_calls()
    for subject in subjects:
        if not was_graded(tallies := record.select(subject.name)):
            raise NothingGraded(record.why_ungraded(tallies, f"nothing of {subject.name} was graded"))
    ulps = {name: np.concatenate([part.ulps for part in parts]) for (name, _, _), parts in record.grades.items()}
    if len(points.axes) == 1:
        figure = pictures.curves(points, ulps, _envelope(points, standard.dtype), standard.dtype)
    else:
        figure = pictures.heat_maps(points, ulps, standard.dtype)
    pictures.save(figure, out)
    return record


def _envelope(points: Grid, dtype: Dtype) -> tuple[Floats, Floats]:
    """The allowance in ulps, at fewer places where it takes mpmath."""
    count = len(points.batch)
    rows = np.unique(np.linspace(0, count - 1, count if points.batch.function.fast else _ENVELOPE_POINTS).astype(int))
    batch = points.batch.take(rows)
    truths = service.truths(batch)
    relative = measure.allowances(service.sensitivities(batch), truths, dtype)
    with np.errstate(all="ignore"):
        return points.axes[0].values[rows], relative * np.fmax(np.abs(truths.hi), 0.5) * 2.0**dtype.bits
