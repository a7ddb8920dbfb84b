"""report.json, whose schema is report.schema.json beside this file."""

import json
import math
import platform
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from truetail.grading.agreement import OUTCOMES, Agreement
from truetail.grading.grades import Grade
from truetail.model.dtype import FLOAT32
from truetail.numerals import format_number
from truetail.results.findings import Finding
from truetail.results.record import FORMAT, Record
from truetail.results.tallies import Tally
from truetail.truth.cache import truth_version


def versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("truetail", "mpmath", "numpy")}
    return {**packages, "python": platform.python_version(), "truth": truth_version()}


def platform_name() -> str:
    return " ".join(filter(None, (platform.system(), platform.machine(), *platform.libc_ver())))


def document(record: Record) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "versions": {**{s.name: s.version for s in record.subjects if s.version}, **versions()},
        "platform": platform_name(),
        "seed": record.seed,
        "command": record.command,
        "digits": record.standard.digits,
        **({} if record.standard.ulps is None else {"ulps": record.standard.ulps}),
        "strict": record.standard.strict,
        "flush_subnormals": record.standard.flush_subnormals,
        "dtype": record.standard.dtype.name,
        "float32": record.standard.dtype == FLOAT32,
        "subjects": [{"name": s.name, "spelling": s.spelling, "version": s.version} for s in record.subjects],
        "results": [_result(record, tally) for tally in record.ordered()],
        **({} if record.findings is None else {"findings": [_finding(record, found) for found in record.findings]}),
    }


def render(record: Record, cases_sha256: str) -> str:
    """With the digest of cases.csv, by which a reader can tell that the two files are of one run."""
    content = {"format": FORMAT, "cases_sha256": cases_sha256} | document(record)
    return json.dumps(content, indent=1, allow_nan=False) + "\n"


def case(grade: Grade | None) -> dict[str, Any] | None:
    """The fields of a row of cases.csv."""
    if grade is None:
        return None
    return {
        "subject": grade.subject,
        "region": grade.region,
        "request": grade.request,
        "got": number(grade.got),
        "truth": grade.truth,
        "ulps": None if grade.ulps is None else number(float(f"{grade.ulps:.6g}")),
        "digits": None if grade.digits is None else math.floor(grade.digits * 1000) / 1000,
        "status": grade.status,
    }


def number(value: float | None) -> float | str | None:
    """Strict JSON has no infinity and no NaN, so these are strings."""
    return value if value is None or math.isfinite(value) else format_number(value)


def _result(record: Record, tally: Tally) -> dict[str, Any]:
    result, own = tally.result(), record.standard_for(tally.subject, tally.function)
    return vars(result) | {
        "bar": {"digits": own.digits} if own.ulps is None else {"ulps": own.ulps},
        "worst": case(result.worst),
        "worst_command": result.worst and record.repeat(result.subject, result.worst.request),
        "worst_failure": case(result.worst_failure),
        "fingerprint": f"{tally.fingerprint % 2**64:016x}",
        "agreement_with_r": _agreement(tally.agreement) if tally.agreement.counts else None,
    }


def _finding(record: Record, finding: Finding) -> dict[str, Any]:
    return {
        "subject": finding.worst.subject,
        "function": finding.function,
        "symptom": finding.symptom,
        "ranges": {
            name: {"low": number(extent.low), "high": number(extent.high), "least_magnitude": number(extent.nearest)}
            for name, extent in finding.ranges.items()
        },
        "count": finding.count,
        "worst": case(finding.worst),
        "worst_command": record.repeat(finding.worst.subject, finding.worst.request),
        "simplest": case(finding.simplest),
        "simplest_command": record.repeat(finding.simplest.subject, finding.simplest.request),
        "cause": finding.cause,
        "cure": finding.cure,
        "condition": asdict(finding.condition),
        "corner": finding.corner,
    }


def _agreement(agreement: Agreement) -> dict[str, Any]:
    requests = {side: ours.request for side, (ours, _) in agreement.examples.items()}
    counts = {outcome: agreement.counts[outcome] for outcome in OUTCOMES}
    return {**counts, "subject_right_at": requests.get("subject_right"), "r_right_at": requests.get("r_right")}
