"""`truetail variates`: a sampler against the true distribution."""

import os
from pathlib import Path

import click

from truetail.cli.parsing import DF
from truetail.errors import UsageError, unknown


@click.command("variates", short_help="Test random draws against a distribution.")
@click.argument("source")
@click.option("--distribution", default="t", show_default=True, metavar="NAME", help="Such as norm, gamma or poisson.")
@click.option("--where", multiple=True, metavar="NAME=VALUE", help="A parameter of the distribution. Repeatable.")
@click.option("--df", type=DF, metavar="DF", help="Short for --where df=DF.")
@click.option("--samples", type=click.IntRange(min=1), metavar="N", help="How many draws: 100,000, or all in the file.")
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="S", help="Seeds the sampler and the test.")
@click.option("--column", metavar="NAME", help="The file's column of draws, by name or by position from 1.")
def command(
    source: str,
    distribution: str,
    where: tuple[str, ...],
    df: float | None,
    samples: int | None,
    seed: int,
    column: str | None,
) -> int:
    """Test whether random draws come from a distribution with these parameters.

    SOURCE is a registered subject that has a sampler, such as romberg, or a file of draws (CSV, TSV or xlsx, or - for
    standard input). Exits 1 if they do not fit, which happens to a right sampler at most once in 1000 times.
    """
    from truetail.cli.console import verbatim
    from truetail.inputs.ranges import Range
    from truetail.inputs.tables.columns import read_numbers
    from truetail.properties.population import Population
    from truetail.properties.sampler import DEFAULT_DRAWS, MOST_DRAWS, check_draws, draws_of, sampler_of
    from truetail.subjects import registry

    spans = list(map(Range.parse, where))
    if wide := [span for span in spans if span.low != span.high]:
        raise UsageError(f"--where {wide[0]} is a range, but a parameter has one value")
    population = Population(distribution, {span.name: span.low for span in spans} | ({"df": df} if df else {}))
    if samples and samples > MOST_DRAWS:
        raise UsageError(f"--samples may be {MOST_DRAWS:,} at most, not {samples:,}")
    if source in registry.names():
        if column is not None:
            raise UsageError(f"--column describes a file, but {source} is a subject")
        if (variates := sampler_of(source, population.distribution)) is None:
            raise UsageError(f"{source} has no sampler of {population.name}; save its draws to a file, and give that")
        draws = draws_of(source, variates, population, samples or DEFAULT_DRAWS, seed)
    elif source == "-" or "." in source or os.sep in source or os.path.exists(source):
        draws = read_numbers(Path(source), column)[:samples]
        if samples and samples > len(draws):
            raise UsageError(f"--samples asks for {samples:,} draws, but {source} has {len(draws):,}")
    else:
        raise unknown("subject or file", source, registry.names())

    result = check_draws(draws, population, seed=seed)
    if result.outcome == "untested":
        raise UsageError(f"{source}: {result.explanation}")
    held = result.outcome == "held"
    verbatim(f"{'PASS' if held else 'FAIL'}  {source}, {result.tested:,} draws: {result.explanation}")
    return 0 if held else 1
