"""`truetail bf`: critical values of Welch's statistic, and the real size and power of Welch's test."""

import math
import sys
from contextlib import nullcontext
from pathlib import Path

import click

from truetail.cli.options import LATEST
from truetail.cli.parsing import DF, NumbersCommand, number_type
from truetail.errors import UsageError
from truetail.text import counted

_LARGEST = sys.float_info.max
_COUNT = number_type("a sample size: a whole number from 2 to 1e9", 2, 1e9, whole=True)
_RATIO = number_type("a ratio of 0 or more", 0, math.inf)
_SD = number_type("a finite standard deviation of 0 or more", 0, _LARGEST)
_ALPHA = number_type("a level between 0 and 1, such as 0.05", 1e-300, math.nextafter(1, 0))
_SIZE_ALPHA = number_type("a level from 1e-30 to 0.9, such as 0.05", 1e-30, 0.9)  # where critical values are quick
_VARIANCE_RATIO = number_type("a finite ratio of 0 or more", 0, _LARGEST)
_SHIFT = number_type("a finite number", -_LARGEST, _LARGEST)

SAMPLE_RATIO_WARNING = (
    "The Behrens–Fisher distribution is exact only for the true variance ratio. With a sample ratio put in, the "
    "result is not exact, and the test can be worse than Welch's."
)


@click.group("bf")
def command() -> None:
    """Hold Welch's test against the exact Behrens–Fisher distribution."""


@command.command()
@click.option("--df1", type=DF, multiple=True, help="n₁ − 1. Repeatable.  [default: 1 to 30, 40, 60, 120]")
@click.option("--df2", type=DF, multiple=True, help="n₂ − 1. Repeatable.  [default: 1 to 30, 40, 60, 120]")
@click.option(
    "--ratio",
    type=_RATIO,
    multiple=True,
    help="The true (σ₁²/n₁)/(σ₂²/n₂). Repeatable.  [default: 0.1 to 1 in tenths, 0.85, 0.95]",
)
@click.option(
    "--alpha", type=_ALPHA, multiple=True, help="Repeatable.  [default: 0.1, 0.05, 0.025, 0.01, 0.005, 0.001]"
)
@click.option("--out", type=Path, help="A CSV file, or a folder for bf-table.csv, in place of standard output.")
def table(out: Path | None, **given: tuple[float, ...]) -> None:
    """Write a CSV of two-sided critical values.

    Each row has P(|T| > critical) = alpha, to 10 digits or more.
    """
    from truetail.cli.console import output, progress, tell
    from truetail.workflows.behrens_fisher.critical import AXES, table_text

    axes = [list(dict.fromkeys(given[name] or usual)) for name, usual in AXES.items()]
    values = counted(count := math.prod(map(len, axes)), "critical value")
    tell(f"Computing {values}: exact for the true variance ratio, not exact for a sample ratio.")
    # Rows on a terminal are their own progress, and a bar would garble them.
    bar = progress("Critical values", count) if out or not sys.stdout.isatty() else nullcontext(lambda _: None)
    with output(out, "bf-table.csv") as stream, bar as advance:
        stream.writelines(table_text(axes, advance))


@command.command(cls=NumbersCommand)
@click.argument("n1", type=_COUNT)
@click.argument("n2", type=_COUNT)
@click.argument("sd1", type=_SD)
@click.argument("sd2", type=_SD)
@click.option("--alpha", type=_ALPHA, default=0.05, show_default=True, help="The two-sided level.")
def lookup(n1: int, n2: int, sd1: float, sd2: float, alpha: float) -> None:
    """Print the exact critical value beside Welch's.

    N1 and N2 are the sample sizes. The value is exact only if SD1 and SD2 are the true standard deviations.
    """
    from truetail.workflows.behrens_fisher.critical import look_up

    click.echo(look_up(n1, n2, sd1, sd2, alpha))
    click.echo(f"\nBoth are two-sided, at alpha = {alpha}.\n{click.wrap_text(SAMPLE_RATIO_WARNING)}")


@command.command(cls=NumbersCommand)
@click.argument("n1", type=_COUNT, required=False)
@click.argument("n2", type=_COUNT, required=False)
@click.argument("variance_ratio", type=_VARIANCE_RATIO, required=False)
@click.option("--alpha", type=_SIZE_ALPHA, default=0.05, show_default=True, help="The nominal two-sided level.")
@click.option("--shift", type=_SHIFT, metavar="D", help="Print the power when the means differ by D·σ₂.")
@click.option("--out", type=Path, help="The heat maps' folder.  [default: reports/latest]")
def size(
    n1: int | None, n2: int, variance_ratio: float | None, alpha: float, shift: float | None, out: Path | None
) -> None:
    """Print the real size or power of Welch's test.

    The samples are normal, of sizes N1 and N2, with σ₁²/σ₂² = VARIANCE_RATIO. With none of the three, write heat
    maps of the size error over sample sizes and variance ratios.
    """
    if n1 is None:
        if shift is not None:
            raise UsageError("--shift needs N1 N2 VARIANCE_RATIO; the heat maps show the size alone")
        from truetail.cli.console import progress, verbatim
        from truetail.workflows.behrens_fisher.heat_maps import write_heat_maps

        return verbatim("\n".join(map(str, write_heat_maps(out or LATEST, alpha, progress))))
    if variance_ratio is None:
        raise UsageError("give all of N1 N2 VARIANCE_RATIO, as in 'truetail bf size 10 10 4', or none for heat maps")
    if out is not None:
        raise UsageError("--out is for the heat maps; leave out N1 N2 VARIANCE_RATIO to write them")
    from truetail.workflows.behrens_fisher.size import RULES, Experiment

    for test, rule in RULES.items():
        rate = Experiment(n1, n2, variance_ratio, shift or 0.0).rejection_rate(alpha, rule)
        click.echo(f"{'power' if shift else 'real size'} {test:<21}  {rate:{'.6f' if rate >= 0.01 else '#.5g'}}")
    click.echo(f"\nBoth tests are two-sided, at a nominal alpha of {alpha}.")
    click.echo(click.wrap_text(f"The second takes its critical value from 'bf lookup'. {SAMPLE_RATIO_WARNING}"))
