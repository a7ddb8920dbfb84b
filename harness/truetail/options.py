"""The options that several commands share, each declared once for the command line and for truetail.toml.

cli/options.py makes click's options of this table, config.py checks a file against it, and workflows/options.py turns
the values into the objects that do the work.
"""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

DTYPE_NAMES = ("float64", "float32", "float16", "bfloat16")


class Kind(NamedTuple):
    """A kind of value: its description for messages, which values of a TOML file have it, and its type."""

    wanted: str
    admits: Callable[[Any], bool]
    convert: Callable[[Any], Any]


def several(given: Any) -> tuple[str, ...]:
    """The values of a repeatable option, which may have been given as one, as several, or as None."""
    return (given,) if isinstance(given, str) else tuple(given or ())


def whole(least: int) -> Kind:
    return Kind(f"a whole number, {least} or more", lambda value: type(value) is int and value >= least, int)


TEXT = Kind("a string that is not empty", lambda v: isinstance(v, str) and bool(v.strip()) and "\0" not in v, str)
TEXTS = Kind("a string or a list of strings", lambda v: all(map(TEXT.admits, v if type(v) is list else [v])), several)
PATH = TEXT._replace(convert=Path)
FLAG = Kind("true or false", lambda value: isinstance(value, bool), bool)
DTYPE = Kind(f"one of {', '.join(DTYPE_NAMES)}", lambda value: value in DTYPE_NAMES, str)
DIGITS = Kind("a number from 0 to 16", lambda value: type(value) in (int, float) and 0 <= value <= 16, float)
POSITIVE = Kind("a number above 0", lambda value: type(value) in (int, float) and 0 < value < math.inf, float)
SECONDS = POSITIVE._replace(wanted="a number of seconds above 0")

OPTIONS = {
    "function": (TEXTS, "NAME", "A function, or a pattern such as 't.*'. Repeatable."),
    "region": (TEXTS, "NAME", "A region. Repeatable."),
    "where": (TEXTS, "NAME=LOW..HIGH", "Draw fresh requests in this range, or at NAME=VALUE. Repeatable."),
    "integer": (TEXTS, "NAME", "This argument is a whole number. Repeatable."),
    "cases": (PATH, "FILE", "Take the requests from a table."),
    "samples": (whole(1), "N", "N fresh requests for each function, in place of the shipped ones."),
    "seed": (whole(0), "N", "Draw fresh requests from this seed."),
    "dtype": (DTYPE, "NAME", f"The type of requests, answers and ulps: {', '.join(DTYPE_NAMES)}."),
    "float32": (FLAG, None, "Short for --dtype float32."),
    "digits": (DIGITS, "N", "The digits that a case needs.  [default: 12; 5 in float32]"),
    "ulps": (POSITIVE, "N", "The error that a case may have, in place of --digits.  [16 bits: 4]"),
    "exhaustive": (FLAG, None, "Try every input of the dtype, with no allowance."),
    "strict": (FLAG, None, "Make no allowance for conditioning."),
    "flush_subnormals": (FLAG, None, "Let zero stand for a subnormal input or result."),
    "hex": (FLAG, None, "Write the numbers of a request as hex floats."),
    "timeout": (SECONDS, "SECONDS", "The time for one request.  [default: 5]"),
    "jobs": (whole(1), "N", "Processes to use.  [default: all cores, for large work]"),
    "scheduler": (TEXT, "ADDRESS", "Work on this Dask cluster."),
    "verbose": (FLAG, None, "Print all, however long it is."),
    "out": (PATH, "DIR", "The folder for the reports."),
    "reference": (TEXTS, "FILE", "A Python file that declares functions of your own. Repeatable."),
}
"""By the long option's name: its kind, what `--help` calls its value, and its help."""

RIVALS = {"digits": "ulps", "ulps": "digits", "dtype": "float32", "float32": "dtype"}
"""Options that set the same thing. A file may hold only one of two, and either on the command line overrules it."""
