"""The reports of a hunt."""

from pathlib import Path

from truetail.files import write_text
from truetail.reporting import findings
from truetail.results import cases_csv
from truetail.results.record import Record
from truetail.workflows import run


def write_reports(record: Record, out: Path) -> None:
    cases = [grade for finding in record.findings or () for grade in dict.fromkeys((finding.worst, finding.simplest))]
    write_text(out / "cases.csv", cases_csv.HEADER + cases_csv.single_rows(cases))
    run.write_reports(record, out, "\n".join(findings.verdict(record)))
