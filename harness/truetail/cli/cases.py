"""truetail cases"""

import csv
import json
from pathlib import Path
from typing import Any

import click

from truetail.cli.options import SELECTING, options_of, shared

_SUFFIXES = {"csv": ".csv", "json": ".json", "lines": ".txt"}
_FORMS = "lines: the requests alone, as the protocol sends them.  [default: csv, or by the ending of --out]"


@click.command(short_help="Export requests with their truth.")
@shared(*SELECTING, "hex")
@click.option("--format", "form", type=click.Choice(list(_SUFFIXES)), help=_FORMS)
@click.option("--out", "path", type=Path, help="A file or a folder, in place of standard output.")
def command(form: str | None, path: Path | None, **given: Any) -> None:
    """Export requests with their truth, for a port's own unit tests.

    Add a column `value` to the CSV, and `truetail check FILE` grades it.
    """
    from truetail.cli.console import output
    from truetail.workflows.cases import export

    form = form or next((name for name, suffix in _SUFFIXES.items() if path and path.suffix.lower() == suffix), "csv")
    cases = export(options_of(given), with_truth=form != "lines")
    with output(path, f"cases{_SUFFIXES[form]}") as stream:
        if form == "csv":
            stream.write("region,request,truth\n")
            rows = ((case.region, case.request, case.truth or "no-truth") for case in cases)
            csv.writer(stream, lineterminator="\n").writerows(rows)
        elif form == "json":  # case by case, since there may be more of them than memory holds
            stream.write('{"format": 1, "cases": [')
            stream.writelines(f"{',' if i else ''}\n {json.dumps(vars(case))}" for i, case in enumerate(cases))
            stream.write("\n]}\n")
        else:
            stream.writelines(f"{case.request}\n" for case in cases)
