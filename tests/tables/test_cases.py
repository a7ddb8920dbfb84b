import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from truetail.errors import UsageError
from truetail.inputs.tables import cases
from truetail.inputs.tables.cases import read_cases
from truetail.model.catalogue import find, matching

REQUESTS = ["t.cdf -2.5 10", "t.cdf inf 0.5", "gamma 3", "welch.p 2 1 2 3 4 5 7"]
LINES = "\n".join(REQUESTS) + "\n"

FORMS = {
    "bare lines": LINES,
    "bare lines from Windows": ("# x df\n\n" + LINES.replace("\n", "\r\n")).encode("utf-16"),
    "hex": LINES.replace("-2.5 10", "-0x1.4p+1 0x1.4p+3"),
    "one column": "Request\n" + LINES,
    "write.table": '"request"\n' + "".join(f'"{i}" "{r}"\n' for i, r in enumerate(REQUESTS, 1)),
    "export": "region,request,truth\n" + "".join(f"everyday,{r},1e-4000\n" for r in REQUESTS),
    "report": "subject,region,request,got,truth,ulps,digits,status\n"
    + "".join(f'"cmd:./a --x=1,2",tails,{r},,0.5,inf,0,crash\n' for r in REQUESTS),
    "json": '{"format": 1, "cases": [' + ", ".join(f'{{"request": "{r}"}}' for r in REQUESTS) + "]}",
    "arguments": "function,x,df,first,second\nt.cdf,-2.5,10,,\ngamma,3,,,\nt.cdf,Inf,.5,,\nwelch.p,,,1 2,4 5 7\n",
    "bare workbook": {"a": [[request] for request in REQUESTS]},
}


def lines(batches):
    return [line for batch in batches for line in batch.lines()]


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_forms(saved, content):
    assert lines(read_cases(saved(content), [find("t.pdf")])) == REQUESTS


def test_a_request_of_two_words_is_not_split(saved):
    assert lines(read_cases(saved("request\ngamma 3\nlgamma 4\n"))) == ["gamma 3", "lgamma 4"]


def test_argument_columns_serve_each_chosen_function_that_they_fit(saved, capsys):
    batches = read_cases(saved("DF\tX\n3\t1,5\n"), matching(["t.cdf", "t.sf", "t.ppf"]))
    assert lines(batches) == ["t.cdf 1.5 3", "t.sf 1.5 3"]
    assert "t.ppf" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("cells", "request_"),
    [
        ("3 4 1 2.1;490.2 340", "4 3 4 1 2.1 2 490.2 340"),
        ("1,5 2,25;3 4", "2 1.5 2.25 2 3 4"),
        ("[2, 5, 7];c(2,1,0)", "3 2 5 7 3 2 1 0"),
    ],
)
def test_a_sample_in_a_cell_is_its_values(saved, cells, request_):
    assert lines(read_cases(saved(f"first;second\n{cells}\n"), [find("welch.t")])) == [f"welch.t {request_}"]


def test_a_first_value_that_could_be_a_count_is_mentioned(saved, capsys):
    read_cases(saved("first,second\n3 4 1 2.1,490.2 340\n"), [find("welch.t")])
    assert "read as a value, not as a count" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("function,first,second\nwelch.p,2 5 7,3 1 2 4\n", "line 2, column 2 ('first'): the first number of '2 5 7'"),
        ("function;first;second\nwelch.p;5,7;1 2 4\n", "a sample is its values, parted by spaces"),
        ("t.cdf 1 2\nt.cdf 1\nt.cdf 1 2 3\n", "line 2: t.cdf takes 'x df': argument df is missing"),
        ("t.cfd 1 2\nt.cdf 1 2\n", "line 1: unknown function 't.cfd'"),
        ("t.cdf 1 2\nt.cdf 1_0 2\n", "line 2: t.cdf takes 'x df': argument x is '1_0'"),
        ("request\nt.cdf 1,5 2\n", "line 2, column 1 ('request'): t.cdf takes 'x df': argument x is '1,5'"),
        ("request\nwelch.p 2000000 1\n", "up to 1,000,000"),
        ('{"format": 2, "cases": []}', "has format '2'"),
        ('{"format": 1, "cases": [{"request": "gamma 1"}, 3]}', "case 2"),
        ('{"format": 1,\n "cases": [', "line 2, column 12: not valid JSON"),
        ('{"a":' * 100_000, "cannot be read as JSON"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(saved, content, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        read_cases(saved(content))


def test_the_limit_on_a_sample(saved, monkeypatch):
    monkeypatch.setattr(cases, "MAX_SAMPLE", 3)
    with pytest.raises(UsageError, match="limit of 3 values"):
        read_cases(saved("function,first,second\nwelch.p,1 2 3 4 5,1 2\n"))


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.floats(), st.floats()), min_size=1, max_size=5), st.sampled_from(",;\t "))
def test_every_double_survives(saved, pairs, separator):
    text = "".join(f"{x}{separator}{df}\n" for x, df in [("x", "df"), *pairs])
    (batch,) = read_cases(saved(text), [find("t.cdf")])
    assert repr(list(batch.rows())) == repr(pairs)
