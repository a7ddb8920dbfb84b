"""truetail init"""

import shutil
from pathlib import Path
from typing import Any

import click

from truetail.cli.options import options_of, shared
from truetail.text import counted
from truetail.workflows.init.languages import LANGUAGES, find_language


@click.command("init", epilog=f"LANGUAGE is one of: {', '.join(language.name for language in LANGUAGES)}.")
@click.argument("name", metavar="LANGUAGE|SPELLING")
@click.option("--out", type=Path, default=".", metavar="DIR", help="The folder to write it in, if not the current one.")
@shared("function", "dtype", "float32", "timeout")
def command(name: str, out: Path, **given: Any) -> None:
    """Write a small working program, or a library's truetail.toml.

    For py:MODULE or lib:FILE, it lists the functions that were found, for you to edit.

    A program speaks the protocol. It answers t.pdf, and shows where your own functions go. The commands that build and
    check it are printed. `init precise-c` writes that subject's source instead, for use in your project. No file is
    overwritten.
    """
    from truetail.cli.console import tell
    from truetail.workflows.init.library import as_toml
    from truetail.workflows.init.starter import commands, sources_of, starter_of, write_new

    if name.startswith(("py:", "lib:")):
        options = options_of(given)
        [subject] = options.subjects([name])
        short_name, text = as_toml(subject, options.settings, out)
        written = write_new({"truetail.toml": text.encode()}, out)
        tell(f"Wrote {written}, with {counted(len(subject.calls), 'function')}. In its folder, run:")
        return click.echo(f"truetail check {short_name}")
    if sources := sources_of(name):
        return tell(f"Wrote {write_new(sources, out)}.")
    language = find_language(name)
    written, action = write_new(starter_of(language), out), "Build and check" if language.build else "Check"
    tell(f"Wrote {written}, which answers t.pdf. {action} it with:")
    click.echo("\n".join(commands(language, out)))
    if shutil.which(tool := (language.build or language.run).split()[0]) is None:
        tell(f"These need {tool}, which is not on the PATH.")
    tell("Then add your own functions where it says YOUR FUNCTIONS.")
