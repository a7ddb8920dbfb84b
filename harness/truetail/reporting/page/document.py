"""The page put together: templates, styles, scripts and data in one file."""

import base64
import bisect
import gzip
import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from truetail.reporting import changes, findings, matrix, report_json
from truetail.reporting.page import grid
from truetail.reporting.page.details import LONGEST_REQUEST, Details
from truetail.reporting.page.headline import headline
from truetail.reporting.standings import Ranking, Standings
from truetail.results import figures
from truetail.results.record import Record
from truetail.results.studies import Studies
from truetail.text import counted, plain

FORMAT = 1

_SCRIPTS = ("dom.js", "scales.js", "plots.js", "studies.js", "cell.js", "find.js", "main.js")


def html(record: Record, conducted: Callable[[], Studies], verdict_text: str = "") -> str:
    """`verdict_text` is what the command concluded, if it came to a verdict. `conducted` may wait, so comes late."""
    standings, steps = Standings(record), grid.SHADE_STEPS[record.standard.dtype.name]
    divisions, rankings = standings.divisions(record.functions), standings.by_family()
    everyone = [standing for division in divisions for standing in division]
    panels = rankings if len(rankings) > grid.FEW_FAMILIES else [Ranking("", record.functions, everyone)]
    data = Details(record).data() | {
        "digits": record.standard.digits,
        "strict": record.standard.strict,
        "shades": list(zip(steps, grid.SHADES, strict=True)),
        "order": [plain(standing.name) for standing in everyone],
    }
    library, packed_library = plotly()
    script = '(() => {\n"use strict";\n' + "\n".join(map(_static, _SCRIPTS)) + "})();"

    studies, templates = conducted(), _templates()
    templates.filters["shade"] = lambda digits: bisect.bisect_right(steps, digits + 1e-10) - 1
    return templates.get_template("page.html.j2").render(
        format=FORMAT,
        record=record,
        headline=headline(record, divisions, rankings, verdict_text),
        divisions=divisions,
        panels=[(one, grid.views(record, one.functions, one.standings)) for one in panels if one.functions],
        failing={tally.key[:2] for tally in record.select() if tally.failed},
        shades=data["shades"],
        notable=matrix.notable(record),
        studies=studies,
        versions=report_json.versions(),
        platform=report_json.platform_name(),
        style=Markup(_static("page.css")),
        script=Markup(script),
        hashes=[_base64(hashlib.sha256(code).digest()) for code in (script.encode(), library)],
        library=packed_library,
        data=_packed(json.dumps(data | {"studies": asdict(studies)}, separators=(",", ":"), allow_nan=False).encode()),
    )


@cache
def plotly() -> tuple[bytes, Markup]:
    """Plotly's script, plain and packed. Importing the package would take longer than all the rest of the page."""
    library = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js"))).read_bytes()
    return library, _packed(library)


def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=lambda value: plain(value) if type(value) is str else value,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(floored=figures.floored, counted=counted, thousands="{:,}".format)
    templates.globals.update(
        figures=figures,
        findings=findings,
        percent=figures.percent,
        region_summary=grid.summary,
        link=lambda subject, *rest: grid.link(plain(subject), *rest),
        change_groups=changes.groups,
        longest_request=LONGEST_REQUEST,
    )
    return templates


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def _packed(content: bytes) -> Markup:
    """The browser unpacks it. In base64 no text of a subject's can end the element that holds it."""
    return _base64(gzip.compress(content, compresslevel=4, mtime=0))


def _base64(content: bytes) -> Markup:
    return Markup(base64.b64encode(content).decode())
