"""truetail truth"""

import io
import sys
from collections.abc import Iterator

import click

from truetail.cli.options import shared
from truetail.cli.parsing import NumbersCommand
from truetail.errors import UsageError
from truetail.text import marked_encoding, plain

_DIGITS = click.IntRange(1, 1000)  # truth.service's own limit, which is too slow to import for --help


@click.command(cls=NumbersCommand, short_help="Print the truth.")
@click.argument("requests", nargs=-1, required=True, metavar="REQUEST...")
@click.option("--digits", type=_DIGITS, default=25, show_default=True, help="Significant digits.")
@shared("reference")
def command(requests: tuple[str, ...], digits: int) -> int:
    """Print the truth of each REQUEST, as in: truetail truth t.cdf -2.5 10

    With - it speaks the protocol: it reads requests from standard input, and prints a line for each.
    """
    from truetail.model.request import Request, parse_words
    from truetail.truth.service import true_value

    def explain(text: str) -> None:
        click.echo(f"note: {plain(text)}", err=True)

    if requests != ("-",):
        for request in parse_words(requests):
            click.echo(true_value(request, digits, explain) or "no-truth")
        return 0
    code = 0
    for number, line in enumerate(_lines(), start=1):
        try:
            # A blank line gets one in return, so that the output still lines up with the input.
            click.echo(line.strip() and (true_value(Request.parse(line), digits, explain) or "unsupported"))
        except UsageError as error:
            click.echo(f"error {plain(str(error))}")
            click.echo(f"Error: line {number}: {plain(str(error))}", err=True)
            code = 2
    return code


def _lines() -> Iterator[str]:
    """A line that is too long is cut just past the limit, for the parser to refuse."""
    from truetail.model.request import MAX_LINE

    source = io.BufferedReader(io.FileIO(sys.stdin.fileno(), closefd=False))
    stream = io.TextIOWrapper(source, marked_encoding(source.peek(2)), errors="replace")
    while line := stream.readline(MAX_LINE + 1):
        rest = line
        while len(rest) > MAX_LINE and not rest.endswith("\n"):
            rest = stream.readline(MAX_LINE + 1)
        yield line
