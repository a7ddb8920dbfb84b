"""truetail diff"""

import re
from functools import partial
from pathlib import Path

import click

from truetail.cli.options import shared


@click.command(short_help="Compare two reports or baselines.")
@click.argument("old", type=Path)
@click.argument("new", type=Path)
@click.option("--markdown", "as_markdown", is_flag=True, help="Print Markdown, for a pull request.")
@click.option("--out", type=Path, metavar="DIR", help="Also write diff.md and pictures there.")
@shared("reference")
def command(old: Path, new: Path, as_markdown: bool, out: Path | None) -> int:
    """Say what got better and worse from OLD to NEW, and exit 1 if anything got worse.

    Each is a baseline, a report.json, or a folder of reports.
    """
    from truetail.baselines.diff import diff
    from truetail.cli import display
    from truetail.files import write_text
    from truetail.reporting import changes, markdown
    from truetail.results.record import repeat_command
    from truetail.subjects.model import Settings

    results, notes = diff(old, new)
    regressed = any(comparison.worse for comparison, *_ in results)
    lines = ["FAIL  Accuracy got worse." if regressed else "PASS  No regression."]
    sections: list[dict[str, object]] = []
    for number, (comparison, before, side) in enumerate(results, start=1):
        flush = ["--flush-subnormals"] * side.flush_subnormals
        repeat = partial(repeat_command, side.spelling or "SUBJECT", settings=Settings(dtype=side.dtype), held_to=flush)
        worse, better = changes.groups(comparison.worse), changes.groups(comparison.better)
        lines += [headline := changes.headline(comparison)]
        lines += [" worse:", *changes.details(comparison.worse, repeat)] if worse else []
        lines += [" better:", *changes.details(comparison.better, None)] if better else []
        rows = [*(("**worse**", group) for group in worse), *(("better", group) for group in better)]
        commands = [repeat(group.request) for group in worse if group.request]
        drawn = {}
        for function in dict.fromkeys(group.function for _, group in rows) if out else ():
            from truetail.reporting import pictures

            # By the subject's number, since its name may be anything.
            drawn[function] = re.sub(r"[^\w.-]", "_", f"{number}-" * (len(results) > 1) + function) + ".png"
            figure = pictures.before_and_after(function, comparison, before, side)
            pictures.save(figure, Path(out or "", drawn[function]))
        sections.append({"headline": headline, "rows": rows, "commands": commands, "drawn": drawn})
    text = markdown.template("diff.md.j2").render(regressed=regressed, sections=sections, notes=notes)
    if out:
        write_text(out / "diff.md", text)
    if as_markdown:
        click.echo(text, nl=False)
    else:
        display.lines([*lines, *notes])
    return int(regressed)
