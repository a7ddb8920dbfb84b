"""The command line. Each command is the `command` of one module here, and imports what it needs when it runs."""

import gc
import io
import os
import signal
import sys
import traceback
from contextlib import suppress
from importlib import import_module

import click

from truetail.errors import UsageError, unknown
from truetail.text import plain
from truetail.time_limit import stop

COMMANDS = (
    "run",
    "check",
    "at",
    "truth",
    "cases",
    "list",
    "init",
    "hunt",
    "ulps",
    "diff",
    "merge",
    "plot",
    "choose",
    "variates",
    "welch",
    "bf",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]  # not list(...): the submodule `list` shadows that name

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise unknown("command", cmd_name, COMMANDS)
        return import_module(f"{__name__}.{cmd_name}").command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="truetail")
def truetail() -> None:
    """Find out how many digits of a numerical function are right, and where they are lost.

    Exit codes: 0 done or passed; 1 the accuracy asked for is not met; 2 something must be fixed first.
    """


def main() -> None:
    # No matrix here is worth several threads, and starting those of BLAS is a large part of importing NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # a run makes millions of small objects and few cycles; the default looks after every 700
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if (stream := getattr(sys, name)) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Unwinding, as after Ctrl-C, stops the subjects and removes half-written files.
    signal.signal(signal.SIGTERM, lambda number, frame: stop(SystemExit(128 + number)))
    sys.exit(_exit_code())


def _exit_code() -> int:
    """Exit code 1 means a failed check. Click and Python also exit 1 on errors, so each error is caught here."""
    try:
        with truetail.make_context("truetail", sys.argv[1:]) as context:
            code = truetail.invoke(context) or 0
        sys.stdout.flush()
        return code
    except click.exceptions.Exit as done:  # after --help or --version
        return done.exit_code
    except BrokenPipeError:
        _drop_output()
        return 141  # as a shell reports death by SIGPIPE
    except (click.Abort, KeyboardInterrupt):
        _complain("Interrupted.")
        return 130
    except click.ClickException as error:
        with suppress(OSError):
            error.show()
    except UsageError as error:
        _complain(f"Error: {error}")
    except MemoryError:
        _complain("Error: out of memory; try fewer --samples or --jobs")
    except OSError as error:
        _drop_output()
        _complain(f"Error: {error}")
    except Exception:
        _complain(f"{traceback.format_exc()}Error: no verdict. This is a fault in truetail; please report it")
    return 2


def _complain(message: str) -> None:
    with suppress(OSError):
        click.echo(plain(message, lines=True), err=True)


def _drop_output() -> None:
    """Discards unwritten output, which Python would try to flush at exit, and fail on again."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
