"""Numbers on the command line."""

from collections.abc import Callable

import click

from truetail.numerals import parse_number


def number_type(wanted: str, low: float, high: float, whole: bool = False) -> Callable[[str], float]:
    """A type for click: a number in a closed range, which `wanted` describes. Click's own ranges let NaN through."""

    def number(text: str) -> float:
        value = parse_number(str(text))
        if value is None or not low <= value <= high or (whole and not value.is_integer()):
            raise click.BadParameter(f"{str(text).strip()!r} is not {wanted}")
        return int(value) if whole else value

    return number


DF = number_type("a number above 0", 5e-324, float("inf"))
"""Degrees of freedom."""


class NumbersCommand(click.Command):
    """Takes `-2.5` and `-inf` for arguments, where click would see options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A leading space hides the minus from click, and every reader of numbers ignores it.
        return super().parse_args(ctx, [f" {arg}" if _negative(arg) else arg for arg in args])


def _negative(arg: str) -> bool:
    return arg.startswith("-") and (arg[1:2].isdigit() or parse_number(arg.split()[0]) is not None)
