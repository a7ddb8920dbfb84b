"""Every fault in reports/faults.md, asked again."""

import re
from contextlib import closing

import pytest

import support
import truetail
from tools.second_route import confirm
from truetail.grading.grades import Grader
from truetail.grading.standard import Standard
from truetail.model.batch import Batch
from truetail.model.request import Request
from truetail.subjects import registry
from truetail.subjects.model import Settings
from truetail.subjects.spelling import resolve
from truetail.truth import service
from truetail.truth.columns import shorten

ROW = re.compile(r"`(.+)` \| (\S+) \| (\S+) \|")
SECTIONS = [
    pytest.param(name := section.split("`")[1], section, id=name)
    for section in (support.ROOT / "reports/faults.md").read_text().split("\n### ")[1:]
]


@pytest.mark.parametrize(("name", "section"), SECTIONS)
def test_the_listed_faults_are_there(name, section):
    if missing := getattr(registry.module(name), "missing", lambda: None)():
        support.lacks(missing)
    subject = resolve(name)
    if not section.partition("\n")[0].endswith(f" {subject.version}"):
        pytest.skip(f"the page is about another version than {subject.version}")
    listed = {str(Request.parse(request)): (answer, truth) for request, answer, truth in ROW.findall(section)}
    assert len(listed) == section.count("\n| ") - 1 > 0
    with closing(subject.start(Settings())) as session:
        for batch in Batch.grouped(map(Request.parse, listed)):
            grades = Grader(batch, Standard(), service.exact_truths(batch)).grade(session.answer(batch))
            assert grades.failed.all()
            for grade in map(grades.grade, range(len(batch))):
                answer, truth = listed[grade.request]
                assert shorten(grade.truth, 16) == truth
                assert confirm(Request.parse(grade.request), truetail.true_value(grade.request, 30))[0]
                if grade.got is None:
                    assert grade.status == answer
                else:  # the last digits depend on the platform's exp and log
                    assert grade.got == pytest.approx(float(answer), rel=1e-9, abs=0, nan_ok=True)
