import math
import sys

import pytest

from truetail.errors import UsageError
from truetail.subjects.model import Status

HARMLESS = {
    "sound": "{ say() }",
    "flushes": "{ say(); fflush() }",
    "reads_all_first": "{ x[NR] = $2 } END { for (i = 1; i <= NR; i++) print x[i] + 0.5 }",
    "prints_debug_lines": '{ print "x =", $2; print $2, $3; print ""; say() }',
    "prints_a_banner": 'BEGIN { print "port 1.0" } { say() } END { print "done" }',
    "prints_a_number_as_banner": 'BEGIN { print "1.5" } { say() }',
    "prints_a_number_at_the_end": "{ say() } END { print 0.5 }",
    "prints_a_count_at_the_end": "{ say() } END { print NR }",
    "prints_its_pid_first": 'BEGIN { "echo $$" | getline pid; print pid } { say() }',
    "repeats_its_last_answer": "{ say(); last = $2 } END { print last + 0.5 }",
    "complains_of_empty_input": '{ say() } END { if (!NR) print "error no input" }',
    "fails_on_empty_input": '{ say() } END { if (!NR) { print "no input" > "/dev/stderr"; exit 1 } }',
    "prompts": 'BEGIN { printf "request? " } { say(); printf "request? " }',
    "prompts_after_reading": '{ printf ">>> "; say() }',
    "prints_bom_and_crlf": 'BEGIN { printf "\\357\\273\\277" } { printf "%s\\r\\n", $2 + 0.5 }',
    "prints_other_bytes": '{ printf "caf\\351 \\377\\n"; printf "\\376\\n" > "/dev/stderr"; say() }',
    "prints_colours": '{ printf "\\033[33m%s\\033[39m\\n", $2 + 0.5 }',
    "omits_the_last_line_end": '{ printf "%s%s", (NR > 1 ? "\\n" : ""), $2 + 0.5 }',
    "omits_every_line_end": '{ printf "%s", $2 + 0.5 }',
    "omits_one_line_end": '{ printf "%s%s", $2 + 0.5, ($2 == 7 ? "" : "\\n") }',
    "exits_3_at_the_end": "{ say() } END { exit 3 }",
    "exits_3_after_any_work": "{ say() } END { exit NR ? 3 : 0 }",
    "answers_only_one_request": "{ say(); exit }",
    "leaves_after_answering_7": "{ say() } $2 == 7 { exit }",
    "answers_backwards": "{ x[NR] = $2 } END { for (i = NR; i; i--) print x[i] + 0.5 }",
    "floods_stdout": '$2 == 7 { for (i = 0; i < 200000; i++) print "step", i } { say() }',
    "floods_stderr": '$2 == 7 { system("head -c 20000000 /dev/zero >&2") } { say() }',
    "prints_an_endless_line": '$2 == 7 { system("head -c 20000000 /dev/zero | tr \\\\\\\\0 1; echo") } { say() }',
    "leaves_a_grandchild_on_the_pipes": '{ say() } END { system("sleep 600 &") }',
}


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_habit_costs_no_answer(bench, name):
    assert bench.faults(bench.ask(bench.awk(HARMLESS[name]))) == {}


def test_a_missing_line_end_is_named_with_its_request(bench):
    answers = bench.ask(bench.awk(HARMLESS["omits_one_line_end"]))
    assert "it prints no newline after its answer to t.cdf 7 3" in answers.remarks


def test_the_index_that_r_prints_is_named(bench):
    assert "cat(sprintf(" in bench.ask(bench.awk('{ print "[1]", $2 }'), 1).notes[0]


FAULTY = {
    "crashes_buffered": ("$2 == 7 || $2 == 39 { die() } { say() }", {7: "crash", 39: "crash"}),
    "crashes_flushed": ("$2 == 0 || $2 == 21 { die() } { say(); fflush() }", {0: "crash", 21: "crash"}),
    "crashes_in_mid_number": ('$2 == 7 { printf "7"; fflush(); die() } { say() }', {7: "crash"}),
    "crashes_after_answering": ("{ say(); fflush() } $2 == 7 { die() }", {7: "crash"}),
    "exits_0": ("$2 == 7 { exit } { say() }", {7: "crash"}),
    "exits_1": ("$2 == 7 { exit 1 } { say() }", {7: "crash"}),
    "hangs_buffered": ("$2 == 30 { hang() } { say() }", {30: "hang"}),
    "hangs_flushed": ("$2 == 30 { hang() } { say(); fflush() }", {30: "hang"}),
    "hangs_printing": ('$2 == 0 { while (1) print "still here" } { say() }', {0: "hang"}),
    "skips": ("$2 != 7 { say() }", {7: "crash"}),
    "prints_a_debug_number": ("$2 == 7 { print 0.25 } { say() }", {7: "error"}),
    "prints_numbers_for_ever": ("$2 == 7 { while (1) print 1 } { say() }", {7: "error"}),
    "prints_words": ('$2 == 7 { print "undefined"; next } { say() }', {7: "error"}),
    "skips_under_a_numeric_banner": ("BEGIN { print 1 } $2 != 0 { say() }", {0: "crash"}),
    "skips_above_a_count": ("$2 != 7 && $2 != 39 { say() } END { print NR }", {7: "crash", 39: "crash"}),
    "skips_and_repeats_its_last_answer": ("$2 != 39 { say(); last = $2 } END { print last + 0.5 }", {39: "crash"}),
    "skips_and_complains_of_empty_input": ('$2 != 0 { say() } END { if (!NR) print "error" }', {0: "crash"}),
    "crashes_and_has_a_grandchild": ('BEGIN { system("sleep 600 &") } $2 == 7 { die() } { say() }', {7: "crash"}),
    "refuses": (
        '$2 == 1 { print "unsupported"; next } $2 == 2 { print "Error: line " NR; next } { say() }',
        {1: "unsupported", 2: "error"},
    ),
}


@pytest.mark.parametrize("name", FAULTY)
def test_the_blame_falls_on_the_very_request(bench, name):
    program, expected = FAULTY[name]
    assert bench.faults(bench.ask(bench.awk(program), timeout=0.5 if "hangs" in name else 5)) == expected


@pytest.mark.parametrize(
    ("count", "skipped", "doubled"),
    [(2, 0, 1), (500, 250, 251), (500, 3, 490)],
)
def test_a_skipped_and_an_extra_line_do_not_cancel(bench, count, skipped, doubled):
    program = bench.awk(f"$2 == {doubled} {{ say() }} $2 != {skipped} {{ say() }}")
    assert bench.faults(bench.ask(program, count)) == {skipped: "crash", doubled: "error"}


@pytest.mark.parametrize("count", [2, 3, 4, 5, 6])
def test_answers_out_of_order_are_not_believed(bench, count):
    assert bench.faults(bench.ask(bench.awk(HARMLESS["answers_backwards"]), count)) == {}


def test_an_extra_line_before_an_exit_does_not_blame_the_next_request(bench):
    program = bench.awk("$2 == 10 { say() } $2 == 19 { exit 1 } { say() }")
    assert bench.faults(bench.ask(program)) == {10: "error", 19: "crash"}


def test_a_crash_that_needs_earlier_requests_is_not_lost(bench):
    answers = bench.ask(bench.awk("NR == 30 { exit 1 } { say() }"))
    assert bench.faults(answers) == {29: "crash"}
    assert "as request 30 of a run, though not alone" in answers.notes[29]


def test_state_that_leaks_between_requests_is_graded_and_remarked_on(bench):
    answers = bench.ask(bench.awk("{ sum += $2; print sum }"), 6)
    assert answers.values.tolist() == [0, 1, 3, 6, 10, 15]
    assert answers.remarks == ["its answers vary by chance or with earlier requests, as to t.cdf 3 3"]


def test_a_sound_program_is_run_twice_for_a_batch_and_once_on_no_input(bench):
    assert bench.faults(bench.ask(bench.awk("{ say() }"), 16384, timeout=60)) == {}
    assert bench.runs <= 6  # 3, and a few more if a busy machine made it look slow


def test_a_program_that_closes_its_input_early_is_still_asked_everything(bench):
    program = bench.shell("head -n 5000 | awk '{ printf \"%.1f\\n\", $2 + 0.5 }'")
    assert bench.faults(bench.ask(program, 8000)) == {5000: "crash"}


@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux does a program get a terminal")
def test_a_program_that_buffers_needs_no_search_for_each_crash(bench):
    """A search for one crash among 50 requests takes about six runs."""
    answers = bench.ask(bench.awk("$2 % 50 == 49 { die() } { say() }"), 1000)
    assert bench.faults(answers) == dict.fromkeys(range(49, 1000, 50), "crash")
    assert bench.runs < 4 * 20


def test_a_slow_program_that_buffers_is_not_blamed(bench):
    program = bench.awk('{ c = "sleep 0.1"; c | getline unused; close(c); say() }')
    assert bench.faults(bench.ask(program, 12, timeout=0.8)) == {}


def test_start_up_is_not_part_of_the_timeout(bench):
    program = bench.shell("sleep 0.6; awk '{ print $2 + 0.5 }'")
    assert bench.faults(bench.ask(program, 6, timeout=0.2)) == {}


def test_a_program_that_never_exits_is_graded(bench, monkeypatch):
    monkeypatch.setattr("truetail.subjects.retry_policy.RetryPolicy.start_up", 0.5)
    answers = bench.ask(bench.awk("{ say() } END { fflush(); hang() }"))
    assert bench.faults(answers) == {}
    assert "did not exit" in answers.remarks[0]


def test_notes_name_the_cause(bench):
    program = """
        $2 == 0 { print "error df is too small"; next }
        $2 == 1 { print "1,5"; next }
        $2 == 2 { print "index out of range" > "/dev/stderr"; fflush(); die() }
        $2 == 3 { print 9 }
        { print "trace"; say() }
    """
    answers = bench.ask(bench.awk(program), 5)
    assert answers.notes[0] == "df is too small"
    assert "decimal comma" in answers.notes[1]
    assert answers.notes[2] == "was killed by SIGKILL with no answer: index out of range"
    assert "2 answers to one request ('9', '3.5')" in answers.notes[3]
    assert "'trace'" in answers.remarks[0]


@pytest.mark.parametrize("noise", [0, 100])
def test_answers_are_read_in_every_common_spelling_and_their_digits_counted(bench, noise):
    spellings = {
        "1E-5": (1e-5, 1),
        " 0.500000": (0.5, 6),
        "-0.00123": (-0.00123, 3),
        "1.2345D-5": (1.2345e-5, 5),
        "1.5-300": (1.5e-300, 2),
        "+12.50e+3": (12500, 4),
        ".25": (0.25, 2),
        "0x1.8p-1": (0.75, 0),
        "Infinity": (math.inf, 0),
        "+Inf": (math.inf, 0),
        "-∞": (-math.inf, 0),
        "NaN": (math.nan, 0),
        "NA": (math.nan, 0),
        "-nan": (math.nan, 0),
    }
    program = f'BEGIN {{ split("{"|".join(spellings)}", a, "|") }}'
    program += f' {{ for (i = 0; i < {noise}; i++) print "1_000"; fflush(); print a[$2 + 1] }}'
    answers = bench.ask(bench.awk(program), len(spellings))
    assert (answers.status == Status.ANSWERED).all()
    assert answers.values.tolist() == pytest.approx([value for value, _ in spellings.values()], 0, 0, nan_ok=True)
    assert answers.printed.tolist() == [digits for _, digits in spellings.values()]


def test_hex_is_sent_on_request(bench):
    answers = bench.ask(bench.awk('{ print "error", $0 }'), [0.75], hexadecimal=True)
    assert answers.notes[0] == "t.cdf 0x1.8000000000000p-1 0x1.8000000000000p+1"


@pytest.mark.parametrize(
    ("spelling", "message"),
    [
        ("cmd:./absent", "cannot start ./absent: No such file"),
        ("cmd:./plain", "chmod"),
        ("cmd:plain", "write ./plain"),
        ("cmd:./crlf", "CRLF"),
        (f"cmd:{sys.executable} -S -c 'import absent_module'", "No module named 'absent_module'"),
        ("cmd:sh -c 'echo usage: port FILE; exit 2'", "status 2 before any request:\nusage: port FILE"),
    ],
)
def test_a_program_that_cannot_start_says_why(bench, spelling, message):
    (bench.folder / "plain").write_text("#!/bin/sh\n")
    (bench.folder / "crlf").write_bytes(b"#!/bin/sh\r\n")
    (bench.folder / "crlf").chmod(0o755)
    with pytest.raises(UsageError, match=message):
        bench.ask(spelling)
