"""report.md: the summary, fit for a pull request."""

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from truetail import text
from truetail.reporting import findings, matrix, report_json, verdict
from truetail.reporting.standings import Standings
from truetail.results import figures
from truetail.results.record import Record
from truetail.results.tallies import total


def template(name: str) -> Template:
    templates = Environment(loader=PackageLoader("truetail.reporting"), undefined=StrictUndefined, trim_blocks=True)
    templates.filters.update(md=text.markdown, fenced=text.fenced)
    return templates.get_template(name)


def render(record: Record, verdict_text: str = "") -> str:
    standings, notable = Standings(record), matrix.notable(record)
    agreements = {s.name: total(record.select(s.name)).agreement.counts for s in record.subjects}
    versions = {**report_json.versions(), **{s.name: s.version for s in record.subjects if s.version}}
    worst = (line for grade in notable for line in verdict.case_lines(record, grade, f"{grade.subject}: "))
    return template("report.md.j2").render(
        record=record,
        verdict=verdict_text,
        findings=[(findings.title(one), "\n".join(findings.details(record, one))) for one in record.findings or ()],
        notes=[] if verdict_text else verdict.printing_notes(record),
        legend="  ".join(matrix.legend(record, regions_apart=False)),
        overview=matrix.overview(standings),
        ungraded=matrix.ungraded(record),
        no_bound=figures.NO_BOUND,
        worst="\n".join(worst),
        agreement={name: counts for name, counts in agreements.items() if counts},
        regions=[matrix.by_region(standings, name) for name in record.functions] if len(record.regions) > 1 else [],
        versions=", ".join(f"{name} {version}" for name, version in versions.items()),
        platform=report_json.platform_name(),
    )
