"""When a subject is given up on, and that it is never given up on elsewhere."""

import numpy as np
import pytest

from truetail.subjects.model import Status
from truetail.subjects.retry_policy import Fault, RetryPolicy

FUNCTIONS = ["t.cdf", "t.sf", "t.pdf", "t.logpdf", "t.logcdf", "t.logsf"]


class Simulated:
    """A subject with no process, which adds up how long it was waited for."""

    def __init__(self, seconds_for, timeout=5.0):
        self.seconds_for = seconds_for
        self.policy = RetryPolicy(timeout)
        self.waited = 0.0

    def answered(self, batch):
        def ask(answers, rows, seconds):
            for place, row in enumerate(rows):
                needed = self.seconds_for(batch.function.name, row)
                self.waited += min(needed, seconds)
                if needed > seconds:
                    return Fault(Status.HANG, self.policy.hang(seconds), place)
                answers.status[row] = Status.ANSWERED
            return None

        return np.flatnonzero(self.policy.answers(batch, ask).status == Status.ANSWERED).tolist()


@pytest.mark.parametrize("size", [1, 1000])
def test_hanging_on_everything_costs_a_few_timeouts_in_all(bench, size):
    subject = Simulated(lambda function, row: 1e9)
    for function in FUNCTIONS * 4:
        assert subject.answered(bench.batch(size, function)) == []
    assert subject.waited < 5 * 5.0


def test_hanging_on_every_unknown_function_costs_the_known_ones_nothing(bench):
    subject = Simulated(lambda function, row: 0 if function in ("t.cdf", "t.cf") else 1e9)
    for function in [*FUNCTIONS, "t.ppf", "t.isf", "t.cf"]:
        assert len(subject.answered(bench.batch(100, function))) == 100 * (function in ("t.cdf", "t.cf"))
    assert subject.waited < 12 * 5.0


@pytest.mark.parametrize("pace", [0.001, 3.0])
def test_hanging_on_the_first_function_costs_the_next_nothing(bench, pace):
    subject = Simulated(lambda function, row: 1e9 if function == "t.cdf" else pace)
    assert subject.answered(bench.batch(500)) == []
    assert subject.answered(bench.batch(50, "t.sf")) == list(range(50))


@pytest.mark.parametrize("hangs", [lambda row: row < 400, lambda row: row % 4 != 3, lambda row: 100 <= row < 300])
def test_hanging_on_part_of_a_batch_costs_the_rest_nothing(bench, hangs):
    subject = Simulated(lambda function, row: 1e9 if hangs(row) else 0)
    assert subject.answered(bench.batch(500)) == [row for row in range(500) if not hangs(row)]
    assert subject.waited < 40 * 5.0  # not 400 timeouts


def test_a_hundred_hangs_cost_a_few_timeouts(bench):
    subject = Simulated(lambda function, row: 1e9 if row % 10 == 3 else 1e-6)
    for size in (768, 232):
        assert subject.answered(bench.batch(size)) == [row for row in range(size) if row % 10 != 3]
    assert subject.waited < 4 * 5.0


@pytest.mark.parametrize(
    "seconds",
    [
        lambda row: 1e9 if row in (5, 400) else 4 if row in (7, 300, 301) else 0,
        lambda row: 1e9 if row == 5 else 4 if row % 10 == 7 else 0,
        lambda row: 1e9 if row == 5 else 2 if row > 5 else 0,
        lambda row: 1e9 if 10 < row < 100 and row % 2 else 3 if row == 450 else 0,
    ],
    ids=["a few of each", "many slow", "slow from there on", "one slow, far from many hangs"],
)
def test_a_slow_request_is_not_blamed_for_the_hangs_of_others(bench, seconds):
    subject = Simulated(lambda function, row: seconds(row))
    assert subject.answered(bench.batch(500)) == [row for row in range(500) if seconds(row) < 5]


def test_one_functions_hangs_do_not_cut_the_timeout_of_another(bench):
    subject = Simulated(lambda function, row: 1e9 * (row % 3 == 1) if function == "t.cdf" else 4 * (row % 2))
    subject.answered(bench.batch(300))
    assert subject.answered(bench.batch(50, "t.sf")) == list(range(50))


def test_a_slow_function_whose_first_request_hangs_is_not_given_up_on(bench):
    subject = Simulated(lambda function, row: 1e9 if row == 0 else 2)
    assert subject.answered(bench.batch(200)) == list(range(1, 200))


def test_hangs_in_many_batches_cost_a_few_timeouts_more(bench):
    subject = Simulated(lambda function, row: 1e9 if row % 10 == 3 else 0)
    for _ in range(50):
        assert subject.answered(bench.batch(20)) == [row for row in range(20) if row % 10 != 3]
    assert subject.waited < 15 * 5.0  # eight whole timeouts, and then less for each batch


def test_a_long_stretch_of_hangs_is_passed_over(bench):
    subject = Simulated(lambda function, row: 1e9 if 10 <= row < 9000 else 0)
    assert subject.answered(bench.batch(10_000)) == [*range(10), *range(9000, 10_000)]
    assert subject.waited < 40 * 5.0


@pytest.mark.parametrize("kind", ["program", "callable"])
@pytest.mark.parametrize("status", ["hang", "crash"])
def test_a_real_subject_is_given_up_on_and_taken_up_again(bench, monkeypatch, kind, status):
    monkeypatch.setattr("truetail.subjects.retry_policy._SAMPLE_SECONDS", 0)
    if kind == "program":
        spelling = bench.awk(f"$2 < 0 {{ {'hang()' if status == 'hang' else 'exit 1'} }} {{ say() }}")
    else:
        act = "time.sleep(600)" if status == "hang" else "os.abort()"
        spelling = bench.python(f"def f(x, df): return {act} if x < 0 else x + 0.5")
    with bench.session(spelling, timeout=0.25 if status == "hang" else 5) as session:
        for _ in range(2):
            answers = session.answer(bench.batch(range(-1000, 0)))
            assert bench.faults(answers) == dict.fromkeys(range(1000), status)
            assert sum(note.startswith("not asked") for note in answers.notes.values()) > 950
        assert bench.faults(session.answer(bench.batch(100))) == {}
