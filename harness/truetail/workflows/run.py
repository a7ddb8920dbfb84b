"""A run with its folder of reports."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from truetail.errors import UsageError
from truetail.files import write_text
from truetail.inputs.selection import Selection
from truetail.reporting import findings
from truetail.results import cases_csv
from truetail.results.record import Record
from truetail.running import pool, runner, studies
from truetail.running.work import Task
from truetail.subjects.model import Subject
from truetail.workflows.options import Options


def survey(
    subjects: Sequence[Subject],
    tasks: Sequence[Task],
    options: Options,
    verdict: Callable[[Record], Iterable[str]] = lambda record: (),
    conclude: Callable[[Record], None] = Record.require_grades,
    keep_all: bool = False,
) -> Record:
    """Grade the tasks, `conclude` from the record, and write the reports with the lines of the `verdict`."""
    selection, out = options.selection, options.out

    def finish(record: Record) -> None:
        record.seed, record.command = selection.seed or 0, options.command
        conclude(record)

    if out:
        _protect_inputs(subjects, selection, out)
    record = runner.run(subjects, tasks, options.standard, options.settings, options.engine, out, keep_all, finish)
    if out:
        jobs = 1 if options.engine.scheduler else options.engine.jobs or pool.default_jobs(tasks)
        write_reports(record, out, "\n".join(verdict(record)), jobs)
    return record


def write_reports(record: Record, out: Path, verdict_text: str, jobs: int = 1) -> None:
    """All but cases.csv. The page takes about as long as the studies and the other files together."""
    from truetail.reporting import folder
    from truetail.reporting.page import document

    works = [lambda: studies.conduct(record), lambda: folder.texts(record, out, verdict_text)]
    with pool.aside(works, jobs) as (conducted, others):
        page = document.html(record, conducted, verdict_text)
        for name, text in (others() | {"index.html": page}).items():
            write_text(out / name, text)


def write_findings(record: Record, out: Path) -> None:
    """The reports of a hunt, whose cases.csv holds only the worst and the simplest case of each finding."""
    cases = [grade for finding in record.findings or () for grade in dict.fromkeys((finding.worst, finding.simplest))]
    write_text(out / "cases.csv", cases_csv.HEADER + cases_csv.single_rows(cases))
    write_reports(record, out, "\n".join(findings.verdict(record)))


def _protect_inputs(subjects: Sequence[Subject], selection: Selection, out: Path) -> None:
    """Refuses to overwrite a cases.csv that this run reads, unless an earlier report wrote it.

    A user's own table may well have that name, since `truetail cases` gives it.
    """
    table = out / "cases.csv"
    inputs = [subject.spelling for subject in subjects if subject.rows] + [selection.cases or ""]
    if any(os.path.isfile(path) and os.path.isfile(table) and table.samefile(path) for path in inputs):
        with table.open(encoding="utf-8", errors="replace") as stream:
            if stream.readline(len(cases_csv.HEADER)) != cases_csv.HEADER:
                raise UsageError(f"the reports would replace {table}, which this command reads; give another --out")
