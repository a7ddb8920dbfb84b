import math
import os
import signal
import subprocess
from contextlib import closing

import cloudpickle
import numpy as np
import pytest

from support import needs
from truetail.errors import UsageError
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.dtype import FLOAT32
from truetail.subjects.model import Settings, Status
from truetail.subjects.spelling import from_callable, resolve
from truetail.subjects.timing import nanoseconds_per_call

ON_SEVEN = {
    "segfaults": ("os.kill(os.getpid(), signal.SIGSEGV)", "crash", "SIGSEGV"),
    "kills_its_group": ("os.killpg(0, signal.SIGKILL)", "crash", "SIGKILL"),
    "calls_exit": ("sys.exit(0)", "crash", "exited with status 0"),
    "calls_exit_with_a_message": ("sys.exit('no convergence')", "crash", "status 1: no convergence"),
    "calls_os_exit": ("os._exit(4)", "crash", "status 4"),
    "raises_keyboard_interrupt": ("raise KeyboardInterrupt", "crash", "KeyboardInterrupt"),
    "sleeps": ("time.sleep(600)", "hang", "within 0.3 s"),
    "stops_itself": ("os.killpg(0, signal.SIGSTOP)", "hang", "within 0.3 s"),
    "prints_for_ever": ("[print('again') for _ in iter(int, 1) if time.sleep(0.001) is None]", "hang", "again"),
    "raises": ("1 / 0", "error", "ZeroDivisionError: division by zero"),
    "recurses": ("f(x, df)", "error", "RecursionError"),
    "reads_input": ("input()", "error", "EOFError"),
    "returns_none": ("return None", "error", "returned None"),
    "returns_a_string": ("return '7.5'", "error", "returned '7.5'"),
    "returns_a_complex": ("return (-8) ** 0.5", "error", "not a real number"),
    "returns_a_pair": ("return 7.5, 0", "error", "returned (7.5, 0)"),
    "declines": ("raise NotImplementedError('not here')", "unsupported", "not here"),
}


@pytest.mark.parametrize("name", ON_SEVEN)
def test_a_fault_stays_on_its_request(bench, name):
    act, status, note = ON_SEVEN[name]
    spelling = bench.python(f"def f(x, df):\n    if x == 7: {act}\n    return x + 0.5")
    answers = bench.ask(spelling, timeout=0.3 if status == "hang" else 5)
    assert bench.faults(answers) == {7: status}
    assert note in answers.notes[7]


def test_prints_and_forks_do_no_harm(bench, capfd):
    source = """
print(1.25)
def f(x, df):
    print(x)
    if x == 3: os.write(1, b"\\xff" * 20_000_000), os.write(2, b"x" * 20_000_000)
    if x == 5 and not os.fork(): time.sleep(600)
    return x + 0.5
"""
    answers = bench.ask(bench.python(source))
    assert bench.faults(answers) == {}
    assert answers.remarks[0].startswith("it printed: ") and len(answers.remarks[0]) < 500
    assert capfd.readouterr() == ("", "")


def test_many_crashes_cost_one_import(bench):
    source = "open('runs', 'a').write('.')\ndef f(x, df): return os.abort() if x % 2 else x + 0.5"
    assert bench.faults(bench.ask(bench.python(source), 200)) == dict.fromkeys(range(1, 200, 2), "crash")
    assert bench.runs == 1


def test_a_death_between_two_batches_is_blamed_on_no_request(bench):
    source = "def f(x, df): return open('pid', 'w').write(str(os.getpid())) * 0 + x + 0.5"
    with bench.session(bench.python(source)) as session:
        for _ in range(3):
            assert bench.faults(session.answer(bench.batch(5))) == {}
            os.kill(int((bench.folder / "pid").read_text()), signal.SIGKILL)


def test_a_module_with_threads_is_not_forked(bench):
    source = """
from concurrent.futures import ThreadPoolExecutor
pool = ThreadPoolExecutor(1)
pool.submit(int).result()
def f(x, df): return os.abort() if x == 7 else pool.submit(lambda: x + 0.5).result()
"""
    assert bench.faults(bench.ask(bench.python(source))) == {7: "crash"}


def test_the_timeout_is_for_one_request_and_not_for_the_import(bench):
    source = "time.sleep(0.7)\ndef f(x, df): return time.sleep(0.1) or x + 0.5"
    assert bench.faults(bench.ask(bench.python(source), 8, timeout=0.5)) == {}


def test_a_large_batch_keeps_an_error_on_its_request(bench):
    answers = bench.ask(bench.python("def f(x, df): return 1 / 0 if x == 17000 else x + 0.5"), 20000)
    assert bench.faults(answers) == {17000: "error"}


def test_every_kind_of_number_may_be_returned(bench):
    source = """
import numpy as np
from decimal import Decimal
from fractions import Fraction
KINDS = [np.float32(0.5), np.array(1.5), np.array([2.5]), Decimal("3.5"), Fraction(9, 2), 5, -10**400, np.longdouble(7)]
def f(x, df): return KINDS[int(x)]
"""
    assert bench.ask(bench.python(source), 8).values.tolist() == [0.5, 1.5, 2.5, 3.5, 4.5, 5, -math.inf, 7]


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [
        ("py:math:pow", 8),
        ("py:math:pow(df, x)", 9),
        ("py:numpy:power(-x,df)", -8),
        ("py:builtins:max(x,df,4.5)", 4.5),
        ("py:builtins:pow(exp=x, base=df)", 9),
        ("py:builtins:float.__sub__", -1),
        ("lib:libm.so.6:pow(df,-x)", 1 / 9),
        ("lib:libm.so.6:fma(x,df,1.0)", 7),
        ("lib:libm.so.6:ldexp(x, int(df))", 16),
        ("py:math:ldexp(x,int(-df))", 0.25),
    ],
)
def test_arguments_are_reordered(bench, spelling, expected):
    assert bench.ask(spelling, [2]).values.tolist() == [expected]


def test_samples_come_as_lists_and_counts_as_ints(bench):
    spelling = bench.python("def f(*args): raise ValueError(repr(args))")
    for name, row, shown in [
        ("welch.p", ([1, 2], [3, 4.5]), "([1.0, 2.0], [3.0, 4.5])"),
        ("welch.p_from_stats", (1, 2, 3, 4, 5, math.nan), "(1.0, 2.0, 3, 4.0, 5.0, nan)"),
    ]:
        with bench.session(spelling, name) as session:
            assert session.answer(Batch.of(find(name), [row])).notes == {0: f"ValueError: {shown}"}


@pytest.mark.parametrize("spelling", ["py:here:f", "py:sub/port.py:f", "py:pack/port.py:f", "py:sub/json.py:f"])
def test_neighbouring_modules_import(bench, spelling):
    for name, text in {
        "here.py": "def f(x, df): return x + 0.5",
        "sub/sibling.py": "from here import f",
        "sub/port.py": "from sibling import f\nif __name__ == '__main__': raise SystemExit(1)",
        "sub/json.py": "from sibling import f",
        "pack/__init__.py": "",
        "pack/inner.py": "from here import f",
        "pack/port.py": "from .inner import f",
    }.items():
        (bench.folder / name).parent.mkdir(exist_ok=True)
        (bench.folder / name).write_text(text)
    assert bench.faults(bench.ask(spelling, 3)) == {}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import absent_module", r'(?s)fake.py", line 2.*No module named .absent_module'),
        ("def f(:", "SyntaxError"),
        ("def ff(): pass", "unknown name 'f'. Did you mean 'ff'"),
        ("f = 3", "f is a int, which cannot be called"),
        ("sys.exit('no licence')", "exited with status 1 while loading:\nno licence"),
        ("os.abort()", "SIGABRT while loading"),
    ],
)
def test_a_module_that_cannot_load_says_why(bench, source, message):
    with pytest.raises(UsageError, match=message):
        bench.ask(bench.python(source))


def test_a_closure_is_isolated_too(bench, capfd):
    half = 0.5
    subject = from_callable(lambda x, df: print(x) or (exit(1) if x == 7 else x + half), find("t.cdf"), "mine")
    assert subject.name == "mine"
    assert subject.spelling.endswith(":test_a_closure_is_isolated_too.<locals>.<lambda>")
    with closing(cloudpickle.loads(cloudpickle.dumps(subject)).start(Settings())) as session:
        assert bench.faults(session.answer(bench.batch(40))) == {7: "crash"}
        assert (session.answer(bench.batch(2, "t.sf")).status == Status.UNSUPPORTED).all()
    assert capfd.readouterr() == ("", "")


C_SOURCE = """
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
double faulty(double x, double df) {
    printf("%g\\n", x);
    if (x == 3) *(volatile int *)0 = 0;
    if (x == 5) exit(0);
    if (x == 7) for (;;) pause();
    return x + 0.5;
}
double sleeps(double x, double df) { return usleep(2000); }
float third(float x, float df) { return x / df; }
double flagged(double x, double df, int lower, int logged) { return x + 10 * df + 100 * lower + 1000 * logged; }
double last(const double *a, size_t m, const double *b, size_t n) { return a[m - 1] - b[n - 1]; }
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    needs("cc")
    path = tmp_path_factory.mktemp("c") / "libport.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-o", path, "-x", "c", "-"], input=C_SOURCE, text=True, check=True, timeout=600
    )
    return path


def test_a_c_function_may_crash_exit_or_hang(bench, library):
    assert bench.faults(bench.ask(f"lib:{library}:faulty", timeout=0.3)) == {3: "crash", 5: "crash", 7: "hang"}


def test_c_gets_floats_ints_and_samples(bench, library):
    assert bench.ask(f"lib:{library}:third", [1], dtype=FLOAT32).values[0] == float(np.float32(1 / 3))
    assert bench.ask(f"lib:{library}:flagged(x,df,1,2)", [4]).values[0] == 2134
    with bench.session(f"lib:{library}:last", "welch.t") as session:
        assert session.answer(Batch.of(find("welch.t"), [([1, 2, 9], [3, 4])])).values[0] == 5


def test_what_no_int_holds_is_unsupported_or_refused(bench):
    with bench.session("lib:libm.so.6:ldexp(x,int(df))") as session:
        answers = session.answer(Batch.of(find("t.cdf"), [(1, 2.5), (1, 2.0**32 + 1), (1, np.inf), (1, np.nan)]))
    assert answers.status.tolist() == [Status.UNSUPPORTED] * 3 + [Status.ERROR]


def test_a_c_function_is_timed_apart_from_the_call(bench, library):
    subject = resolve(f"lib:{library}:sleeps", [find("t.cdf")])
    assert nanoseconds_per_call(subject, bench.batch(4), Settings()) > 1e6  # it sleeps for twice that


def test_a_c_function_that_cannot_load_says_why(bench, library):
    (bench.folder / "text.so").write_text("not a library")
    for spelling, message in [(f"lib:{library}:absent", "undefined symbol: absent"), ("lib:text.so:f", "too short")]:
        with pytest.raises(UsageError, match=message):
            bench.ask(spelling)


def test_a_subject_keeps_the_folder_that_it_was_named_in(bench, monkeypatch):
    subjects = [resolve(s, [find("t.cdf")]) for s in (bench.awk("{ say() }"), bench.python("f = lambda x, _: x + .5"))]
    monkeypatch.chdir("/")
    for subject in cloudpickle.loads(cloudpickle.dumps(subjects)):
        with closing(subject.start(Settings())) as session:
            assert bench.faults(session.answer(bench.batch(3))) == {}
