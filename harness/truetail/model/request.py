"""One request, and its form as a line of text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from truetail.errors import UsageError
from truetail.model.catalogue import catalogue, find
from truetail.model.function import Argument, Value
from truetail.numerals import format_number, parse_number

MAX_SAMPLE = 1_000_000
MAX_LINE = 64 * 2**20


@dataclass(frozen=True)
class Request:
    """A function's name and its arguments: doubles, and a tuple of doubles for each sample."""

    function: str
    args: tuple[Value, ...]

    @classmethod
    def parse(cls, line: str) -> "Request":
        """Read a line such as `t.cdf -2.5 10`."""
        if len(line) > MAX_LINE:
            raise UsageError(f"a request may be {MAX_LINE:,} characters long, but this one has {len(line):,}")
        words = iter(line.split())
        name = next(words, None)
        if name is None:
            raise UsageError("the request is empty; it should look like 't.cdf -2.5 10'")
        function = find(name)
        names = function.argument_names
        try:
            args = tuple(_read(argument, words) for argument in function.arguments)
            if (extra := next(words, None)) is not None:
                raise UsageError(f"{_quoted(extra)} is left over after the last argument, {names[-1]}")
        except UsageError as error:
            raise UsageError(f"{name} takes '{' '.join(names)}': {error}") from None
        return cls(name, args)

    @property
    def valid(self) -> bool:
        """False where the truth is NaN because an argument lies outside the domain."""
        return find(self.function).admits(*self.args)

    def __str__(self) -> str:
        return " ".join([self.function, *(format_value(value) for value in self.args)])


def format_value(value: Value, hexadecimal: bool = False) -> str:
    write = float.hex if hexadecimal else format_number
    if isinstance(value, tuple):
        return " ".join([str(len(value)), *map(write, value)])
    return write(value)


def _read(argument: Argument, words: Iterator[str]) -> Value:
    if not argument.sample:
        return _number(f"argument {argument.name}", words)
    count = _number(f"the count of sample {argument.name}", words)
    if not (0 <= count <= MAX_SAMPLE and count.is_integer()):
        raise UsageError(
            f"sample {argument.name} must start with its count, a whole number up to {MAX_SAMPLE:,}, "
            f"not {format_number(count)}"
        )
    return tuple(_number(f"value {i + 1} of {int(count)} in sample {argument.name}", words) for i in range(int(count)))


def _number(what: str, words: Iterator[str]) -> float:
    word = next(words, None)
    if word is None:
        raise UsageError(f"{what} is missing")
    number = parse_number(word)
    if number is None:
        raise UsageError(f"{what} is {_quoted(word)}, which is not a number")
    return number


def _quoted(word: str) -> str:
    return repr(word if len(word) <= 40 else word[:37] + "...")


def parse_words(words: Sequence[str]) -> list[Request]:
    """Requests from a command line, quoted or not: each starts at a word that names a function."""
    lines: list[list[str]] = []
    for argument in words:
        for position, word in enumerate(argument.split()):
            quoted_request = position == 0 and len(argument.split()) > 1 and parse_number(word) is None
            if not lines or word in catalogue() or quoted_request:
                lines.append([])
            lines[-1].append(word)
    return [Request.parse(" ".join(line)) for line in lines or [[]]]
