"""The options that commands share. Imports wait until a command runs, so that `--help` does not load NumPy."""

import shlex
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from truetail import config
from truetail.errors import UsageError
from truetail.options import FLAG, OPTIONS, RIVALS, TEXTS

if TYPE_CHECKING:
    from truetail.workflows.options import Options

Command = TypeVar("Command", bound=Callable[..., Any])

SELECTING = ("function", "region", "where", "integer", "cases", "samples", "seed", "dtype", "float32")
GRADING = ("digits", "ulps", "strict", "flush_subnormals", "hex", "timeout")
RUNNING = ("jobs", "scheduler", "out")
LATEST = Path("reports/latest")


def shared(*names: str) -> Callable[[Command], Command]:
    """Adds these options to a command, which hands their values to `options_of`. `--reference` comes with `-f`."""

    def decorate(command: Command) -> Command:
        for name in reversed((*names, "reference") if "function" in names else names):
            kind, metavar, help = OPTIONS[name]
            flags = [f"--{name.replace('_', '-')}", *[f"-{name[0]}"] * (name in ("function", "verbose"))]
            how: dict[str, Any] = {"multiple": True} if kind is TEXTS else {"type": kind.convert, "default": None}
            if name == "reference":
                how.update(type=Path, callback=_use_references, expose_value=False)
            command = click.option(*flags, is_flag=kind is FLAG or None, metavar=metavar, help=help, **how)(command)
        return command

    return decorate


def _use_references(context: click.Context, option: click.Parameter, given: tuple[Path, ...]) -> None:
    """Those of the configuration come first, so that the command line's take their place."""
    for paths in filter(None, (config.load().references, given)):
        from truetail.model.catalogue import catalogue, note_replacements, using
        from truetail.references.files import load

        note_replacements(functions := load(paths), catalogue())
        context.with_resource(using(functions))


def options_of(given: Mapping[str, Any]) -> "Options":
    """What the command line says, or else what truetail.toml does, for the options that this command has."""
    from truetail.cli.console import progress, tell
    from truetail.model.catalogue import matching
    from truetail.workflows.options import Options

    found, typed = config.load(), {name: value for name, value in given.items() if value not in (None, ())}
    overruled = {*typed, *map(RIVALS.get, typed), *("samples", "region") * ("cases" in typed)}
    defaults = {name: value for name, value in found.defaults.items() if name in given.keys() - overruled}
    try:
        matching(defaults.get("function", ()))
    except UsageError as error:
        raise UsageError(f"{found.path}: {error}") from None
    options = Options.of(defaults | typed, found, progress, command=shlex.join(["truetail", *sys.argv[1:]]), tell=tell)
    return options.with_explicit_bar("digits" in typed or "ulps" in typed)
