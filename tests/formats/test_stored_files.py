"""Each folder here holds files as a release wrote them. They are never made again, and must always open."""

import json
import math
import shutil
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest

import truetail
from truetail import config
from truetail.baselines import diff, file
from truetail.inputs.tables.cases import read_cases
from truetail.model.catalogue import using
from truetail.model.dtype import FLOAT64
from truetail.references.files import load
from truetail.results.baseline import Entry

FIRST = Path(__file__).with_name("1")


def test_a_baseline_of_format_1_opens_whole():
    baseline = file.read(FIRST / "baseline.txt")
    entries = [entry for cases in baseline.cells.values() for entry in cases.values()]
    assert (len(entries), entries.count(Entry("unsupported")), baseline.dtype) == (24, 13, FLOAT64)


def test_a_float32_baseline_that_was_recorded_with_doubles_keeps_its_verdict_until_it_is_updated(tmp_path):
    """1 − erf(x) loses three digits here, which a double has to spare and a float has not."""
    subject, path = "py:scipy.special:erf(-x)+1", shutil.copy(FIRST / "float32.txt", tmp_path)
    held = truetail.check(subject, baseline=path, digits=7)
    assert held and "it was given doubles" in held.text
    truetail.check(subject, baseline=path, update=True)
    renewed = truetail.check(subject, baseline=path)
    assert renewed and "doubles" not in renewed.text and renewed.results[0].median_digits < 5


def test_a_report_of_format_1_opens_whole_and_fits_the_schema():
    [side] = diff.load(FIRST).values()
    assert len(side) == sum(summary.cases for summary in side.summaries.values()) == 24
    schema = json.loads(files("truetail.reporting").joinpath("report.schema.json").read_text())
    jsonschema.validate(json.loads((FIRST / "report.json").read_text()), schema)


@pytest.mark.parametrize(("name", "count"), [("cases.csv", 24), ("cases.json", 3)])
def test_cases_of_format_1_are_read_back(name, count):
    assert sum(map(len, read_cases(FIRST / name))) == count


def test_a_configuration_of_format_1_opens_whole(tmp_path):
    shutil.copy(FIRST / "truetail.toml", tmp_path)
    found = config.load(tmp_path)
    assert found.defaults == {"function": ("t.cdf",), "region": ("everyday",), "digits": 10, "timeout": 20}
    assert found.subjects["whole"] == config.NamedSubject("as63", True, 9, ("df",), ("t.cdf",))
    assert found.subjects["coarse"].spelling == "simpson:panels=16"


def test_a_baseline_of_a_user_s_function_keeps_its_meaning_once_the_name_is_built_in(tmp_path):
    own = load([FIRST / "own_functions.py"])
    stored = Path(shutil.copy(FIRST / "own_functions.txt", tmp_path))
    in_degrees = {"sin": lambda x: math.sin(math.radians(x)), "mean": lambda a, b: (a + b) / 2}
    assert truetail.check(in_degrees, functions=own, baseline=stored)
    assert not truetail.check(in_degrees | {"sin": math.sin}, functions=own, baseline=stored)
    with using(own):
        file.write(file.read(stored), stored)
    assert stored.read_text() == (FIRST / "own_functions.txt").read_text()
    with pytest.raises(truetail.UsageError, match="was your own when this was stored; give its reference"):
        truetail.check(math.sin, functions="sin", baseline=stored, update=True)


def test_a_baseline_of_the_built_in_function_of_that_name_needs_no_reference(tmp_path):
    options = {"functions": "sin", "regions": "everyday", "baseline": tmp_path / "sin.txt"}
    truetail.check(math.sin, update=True, **options)
    assert truetail.check(math.sin, **options)
