"""junit.xml: a test case for each subject, function and region, and for each property.

It keeps to the schema of Jenkins' xUnit plug-in (junit-10.xsd), of which GitLab reads a subset.
"""

from xml.etree import ElementTree as xml

from truetail.reporting import findings, verdict
from truetail.results.record import Record
from truetail.text import plain


def render(record: Record) -> str:
    root = xml.Element("testsuites", name="truetail")
    tallies = record.ordered()
    for subject in record.subjects:
        name = plain(subject.name)
        suite = xml.SubElement(root, "testsuite", name=name, time=_seconds(record, subject.name))
        xml.SubElement(xml.SubElement(suite, "properties"), "property", name="truetail.format", value="1")
        for tally in (tally for tally in tallies if tally.subject == subject.name):
            case = xml.SubElement(suite, "testcase", classname=name, name=plain(f"{tally.function} {tally.region}"))
            if complaints := verdict.complaints(record, tally):
                _remark(case, "failure", complaints)
            elif tally.worst is None:
                _remark(case, "skipped", [", ".join(f"{count} {status}" for status, count in tally.statuses.items())])
        for number, finding in enumerate(record.findings or (), start=1):
            case = xml.SubElement(suite, "testcase", classname=name, name=f"{finding.function} fault {number}")
            _remark(case, "failure", [findings.title(finding), *findings.details(record, finding)])
        for result in record.properties:
            case = xml.SubElement(suite, "testcase", classname=name, name=f"property: {result.name}")
            if result.outcome != "held":
                _remark(case, "failure" if result.outcome == "broken" else "skipped", [result.explanation])
    for element in (root, *root):
        for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("skipped", "skipped")):
            element.set(attribute, str(sum(1 for _ in element.iter(tag))))
        element.set("errors", "0")
    del root.attrib["skipped"]  # the schema has it on a suite only
    root.set("time", _seconds(record, *(subject.name for subject in record.subjects)))
    xml.indent(root)
    return xml.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _seconds(record: Record, *subjects: str) -> str:
    """The time spent in these subjects, to the three decimals that the schema allows."""
    return f"{sum(seconds for (name, _), (seconds, _) in record.costs.items() if name in subjects):.3f}"


def _remark(case: xml.Element, tag: str, lines: list[str]) -> None:
    xml.SubElement(case, tag, message=plain(lines[0])).text = "\n".join(map(plain, lines))
