"""What hangs cost: `python -m benchmarks.hangs [KIND]...`.

A subject of each kind waits for ever on about a tenth of 1,000 everyday requests, at the default timeout. It sleeps,
so that a busy machine does not stretch the waits. No program flushes its output, and the stubborn one
holds it back even from a terminal.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

import click
import numpy as np

from truetail.grading.standard import Standard
from truetail.inputs.selection import Selection
from truetail.running import runner
from truetail.running.plan import plan, subjects_for
from truetail.subjects.model import Settings, Status

HANGS_BELOW = -5.0
C = f"""
#include <stdio.h>
#include <unistd.h>
double cdf(double x, double df) {{
    while (x < {HANGS_BELOW}) pause();
    return 0.5;
}}
int main(int argc, char **argv) {{
    if (argc > 1) setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
    for (double x, df; scanf("%*s %lf %lf", &x, &df) == 2;) printf("%.17g\\n", cdf(x, df));
}}
"""
PYTHON = f"""
import sys, time
def cdf(x, df):
    while x < {HANGS_BELOW}:
        time.sleep(600)
    return 0.5
for line in sys.stdin if __name__ == "__main__" else ():
    print(cdf(*map(float, line.split()[1:])))
"""
KINDS = {
    "c-function": "lib:./libport.so:cdf",
    "python-function": "py:port.py:cdf",
    "c-program": "cmd:./port",
    "stubborn-c-program": "cmd:./port buffer",
    "python-program": f"cmd:'{sys.executable}' -I -S port.py",
}


@click.command(help=__doc__)
@click.argument("kinds", nargs=-1, type=click.Choice(list(KINDS)))
def main(kinds: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("port.py").write_text(PYTHON)
        Path("port.c").write_text(C)
        for flags in (["-shared", "-fPIC", "-o", "libport.so"], ["-o", "port"]):
            subprocess.run(["cc", *flags, "port.c"], check=True, timeout=600)
        for kind in kinds or KINDS:
            print(f"{kind}: {measured(KINDS[kind])}", flush=True)


def measured(spelling: str) -> str:
    selection = Selection(("t.cdf",), ("everyday",), samples=1000)
    subjects, start = subjects_for([spelling], selection.named()), time.monotonic()
    tasks = plan(subjects, selection, print)
    record = runner.run(subjects, tasks, Standard(strict=True), Settings(), runner.Engine(), keep_all=True)
    seconds = time.monotonic() - start
    [kept] = record.grades.values()
    blamed = np.concatenate([grades.status == Status.HANG for grades in kept])
    planted = np.concatenate([grades.batch.column("x") < HANGS_BELOW for grades in kept])
    found, wrongly = (blamed & planted).sum(), (blamed & ~planted).sum()
    return f"{seconds:.1f} s for {planted.sum()} hangs; {found} found, and {wrongly} other requests blamed"


if __name__ == "__main__":
    main()
