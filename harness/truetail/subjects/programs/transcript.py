"""What a program prints, sorted as it arrives into replies and noise, such as debug lines."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from truetail.numerals import parse_number
from truetail.subjects.model import Status

MAX_LINE = 2048
"""A longer line is no number: the exact decimal form of a double has at most 1,077 characters."""
MAX_NOTE = 400

_WORD = re.compile(r"(error|unsupported)(?:$|[\s:,]+)(.*)", re.IGNORECASE | re.DOTALL)
_COMMA = re.compile(r"[+-]?\d*,\d+(?:[ed][+-]?\d+)?", re.IGNORECASE)
_COLOUR = re.compile(rb"\x1b\[[0-9;]*m")
_MAYBE_A_REPLY = re.compile(
    rb"\n([ \t\r]*(?:[>\x1b\x80-\xff]|[+-]?(?:[\d.,]\S*[ \t\r]*$|inf|[qs]?na|\xe2)|error|unsupported).*)",
    re.IGNORECASE | re.MULTILINE,
)
_SAMPLE = 50
_PROMPT = re.compile(rb".*[>:?] ?")


@dataclass(frozen=True)
class Refusal:
    """A reply that is no number."""

    status: Status
    note: str


Reply = float | Refusal


def read_reply(line: bytes) -> Reply | None:
    """What a line answers, or None if it is noise."""
    text = line.decode(errors="replace").strip()
    if (number := parse_number(text)) is not None:
        return number
    if word := _WORD.match(text):
        return Refusal(Status[word[1].upper()], word[2][:MAX_NOTE])
    if _COMMA.fullmatch(text):
        return Refusal(Status.ERROR, f"printed {text[:40]} with a decimal comma; print a point, as the C locale does")
    return None


def supported(reply: Reply) -> bool:
    return not (isinstance(reply, Refusal) and reply.status is Status.UNSUPPORTED)


def same_reply(first: Reply, second: Reply) -> bool:
    """Messages are left out, since they may hold a line number or an address."""
    if isinstance(first, Refusal) or isinstance(second, Refusal):
        return isinstance(first, Refusal) and isinstance(second, Refusal) and first.status is second.status
    return first == second or (math.isnan(first) and math.isnan(second))


def significant_digits(lines: list[bytes]) -> NDArray[np.uint8]:
    """For each line, the digits from the first that is not 0 to the exponent. Hex, inf and words have none."""
    mantissas = np.strings.lstrip(np.array(lines, dtype=np.bytes_), " \t+-0.−".encode())
    points = np.strings.find(mantissas, b".")
    length = np.strings.str_len(mantissas) - np.strings.str_len(np.strings.lstrip(mantissas, b"0123456789."))
    return np.minimum(length - ((points >= 0) & (points < length)), 255).astype(np.uint8)


class Transcript:
    """Keeps the replies, and of the noise only a sample."""

    def __init__(self, prompt: bytes = b"", banner: frozenset[bytes] = frozenset()) -> None:
        self.lines: list[bytes] = []
        self.replies: list[Reply] = []
        self.noise: list[bytes] = []
        self.unfinished = b""
        self.unended = False
        """Its last line had no line end."""
        self._prompt = prompt
        self._banner = banner

    def add(self, data: bytes) -> None:
        data = self.unfinished + data
        *lines, rest = data.split(b"\n")
        self.unfinished = rest[:MAX_LINE]
        if b"_" not in data and max(map(len, lines), default=0) < MAX_LINE:  # float() would take 1_000
            try:
                self.replies += list(map(float, lines))
            except ValueError:
                pass
            else:
                self.lines += lines
                return
        if len(self.noise) >= _SAMPLE and not self._prompt:
            # A flood must be read as fast as it comes, or it would look like a hang.
            lines = _MAYBE_A_REPLY.findall(b"\n" + data[: len(data) - len(rest)])
        for text, reply in map(self._read, filter(None, lines)):
            if reply is not None:
                self.lines.append(text)
                self.replies.append(reply)

    def finish(self) -> None:
        """Take a last line that has no line end. After a crash it may be half a number, so this is not called."""
        if self.unfinished:
            self.unended = True
            self.add(b"\n")

    def prompt(self) -> bytes:
        """What the program seems to print before it reads a line, if this is its output for no input."""
        candidates = [self.unfinished, *(line for line in self.noise if _PROMPT.fullmatch(line))]
        return next((line for line in candidates if line.strip() and read_reply(line) is None), b"")

    def _read(self, line: bytes) -> tuple[bytes, Reply | None]:
        whole = len(line) < MAX_LINE
        line = _COLOUR.sub(b"", line[:MAX_LINE]).removeprefix(b"\xef\xbb\xbf").removesuffix(b"\r")
        while self._prompt and line.startswith(self._prompt):
            line = line.removeprefix(self._prompt)
        line = line.lstrip(b"> ")
        reply = read_reply(line if whole else line[:MAX_NOTE] + b"...")
        if reply is None and line.strip() and len(self.noise) < _SAMPLE and line[:MAX_NOTE] not in self._banner:
            self.noise.append(line[:MAX_NOTE])
        return line[:MAX_NOTE], reply
