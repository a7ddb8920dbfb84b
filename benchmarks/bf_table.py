"""The default `bf table`: its time, against asking the truth for each value, and its worst error in a sample."""

import random
import time

import click

from truetail.workflows.behrens_fisher.critical import AXES, table_text, true_critical_value


@click.command(help=__doc__)
@click.option("--samples", default=300, show_default=True, help="Rows to hold against the truth.")
def main(samples: int) -> None:
    start = time.process_time()
    rows = "".join(table_text(list(AXES.values()), lambda amount: None)).splitlines()[1:]
    table_seconds = time.process_time() - start
    start, worst = time.process_time(), 0.0
    for row in random.Random(0).sample(rows, samples):
        df1, df2, ratio, alpha, printed = map(float, row.split(","))
        worst = max(worst, abs(printed / true_critical_value("bf", alpha, df1, df2, ratio) - 1))
    each = (time.process_time() - start) / samples
    click.echo(f"table  {len(rows):,} values in {table_seconds:.1f} CPU-seconds")
    click.echo(f"truth  {each * 1e3:.0f} ms a value, {each * len(rows) / table_seconds:,.0f} times as long")
    click.echo(f"worst relative error of {samples} printed values: {worst:.1e}")


if __name__ == "__main__":
    main()
