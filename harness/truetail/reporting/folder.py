"""The files of a folder of reports, other than the page and cases.csv."""

import hashlib
from pathlib import Path

from truetail.reporting import junit, markdown, report_json
from truetail.results.record import Record


def texts(record: Record, out: Path, verdict_text: str) -> dict[str, str]:
    """By file name. cases.csv must be in `out` already, since report.json holds its digest."""
    with (out / "cases.csv").open("rb") as cases:
        digest = hashlib.file_digest(cases, "sha256").hexdigest()
    return {
        "report.json": report_json.render(record, digest),
        "report.md": markdown.render(record, verdict_text),
        "junit.xml": junit.render(record),
    }
