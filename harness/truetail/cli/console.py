"""The terminal: results on standard output, progress and messages on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TextIO

from rich.console import Console

from truetail.files import replacing
from truetail.text import plain


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit 1, which here means a failed check


# Markup and emoji are off because subjects' names and messages pass through here.
out = _Console(markup=False, emoji=False, highlight=False)
err = _Console(markup=False, emoji=False, highlight=False, stderr=True)

_SECONDS_BETWEEN_LINES = 5.0


def say(text: str = "", style: str | None = None) -> None:
    """Print a result, wrapped to the terminal."""
    out.print(plain(text, lines=True), style=style)


def verbatim(text: str, style: str | None = None) -> None:
    """Print a line that must survive copying, however long it is."""
    out.print(plain(text, lines=True), style=style, soft_wrap=True)


def tell(text: str) -> None:
    """Print a message that is no result."""
    err.print(plain(text, lines=True), soft_wrap=True)


@contextmanager
def output(out: Path | None, name: str) -> Iterator[TextIO]:
    """Standard output, or else `--out`, which may name a file, or a folder for a file of this name."""
    path = out and (out / name if out.is_dir() or not (out.suffix or out.exists()) else out)
    with replacing(path) if path else nullcontext(sys.stdout) as stream:
        yield stream
    if path:
        tell(f"Wrote {path}")


@contextmanager
def progress(description: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the amount of work just done. A log gets a line now and then, not a bar."""
    if sys.stderr.isatty():
        from rich.progress import Progress

        with Progress(console=err, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(description, total=total)
            yield lambda amount: bar.advance(task, amount)
        return

    done, due = 0.0, time.monotonic() + 2

    def advance(amount: float) -> None:
        nonlocal done, due
        done += amount
        if time.monotonic() >= due and done < total:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            tell(f"{description}: {done / total:.0%}")

    yield advance
