"""Write the largest errors of glibc and NumPy to reports/ulps.md: python -m tools.ulps [--dtype NAME] [FUNCTION...]

All of it takes over an hour of one core. So the table is saved after each function, and keeps the rows of the others.
"""

import platform
import subprocess
import sys
from pathlib import Path

import click
import numpy as np

from truetail.files import replacing
from truetail.model.catalogue import matching

TABLE = Path(__file__).resolve().parent.parent / "reports" / "ulps.md"
SUBJECTS = ("lib:libm.so.6", "py:numpy")
FUNCTIONS = ("elementary", "erf", "erfc", "gamma", "lgamma")
INTRODUCTION = """\
# The largest errors of {versions}

`make ulps` makes this table with [`truetail ulps`](../docs/ulps.md). *The maximum* is over every input of the dtype.
*The worst found* is from a search of ten seconds. NumPy picks its kernels by the processor, which had {extensions}.

"""


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1)
@click.option("--dtype", "dtypes", multiple=True, default=("float32", "float64"))
def main(patterns: tuple[str, ...], dtypes: tuple[str, ...]) -> None:
    for dtype in dtypes:
        for function in matching(patterns or FUNCTIONS):
            exhaustive = ["--exhaustive"] * (dtype != "float64" and len(function.arguments) == 1)
            command = ["truetail", "ulps", *SUBJECTS, "-f", function.name, "--dtype", dtype, *exhaustive, "--markdown"]
            done = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)
            if not done.returncode:
                _save(done.stdout.splitlines())
            elif "no subject answers these functions" not in done.stderr:  # as for sinpi, which neither library has
                raise click.ClickException(f"{' '.join(command)} failed:\n{done.stderr}")
            print(f"{function.name} in {dtype}: {'no row' if done.returncode else 'saved'}", file=sys.stderr)


def _save(table: list[str]) -> None:
    old = [line for line in TABLE.read_text().splitlines() if line.startswith("|")] if TABLE.exists() else []
    rows = {_key(row): row for row in (*old[2:], *table[2:])}
    versions = f"{' '.join(platform.libc_ver())} and NumPy {np.__version__} on {platform.machine()}"
    extensions = ", ".join(np.show_config(mode="dicts")["SIMD Extensions"].get("found", ())) or "no extension"
    with replacing(TABLE) as file:
        file.write(INTRODUCTION.format(versions=versions, extensions=extensions))
        file.writelines(f"{row}\n" for row in (*table[:2], *(rows[key] for key in sorted(rows))))


def _key(row: str) -> tuple[str, str, str]:
    subject, function, dtype = row.split("|")[1:4]
    return dtype, function, subject


if __name__ == "__main__":
    main()
