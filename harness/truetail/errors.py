"""The one kind of error that truetail shows to its users."""

import difflib
from collections.abc import Iterable

_PLAUSIBLE = 0.66  # the share of their letters that a typo and its name have in common, at least


class UsageError(Exception):
    """Something that the user must fix first. The command line prints it and exits 2."""


class NothingGraded(UsageError):
    """Every request was unsupported or had no truth, so there is no verdict."""


class MissingReference(UsageError):
    """A stored file is sound, but names a function that has not been declared."""


class BrokenCall(UsageError):
    """One function of a subject cannot be called as it is written. The subject's other functions can."""


class OnlyInCaller(UsageError):
    """A callable needs the threads of the process that gave it, so no other process can grade it."""


def require_format(found: int, known: int, file: object = "") -> None:
    """Refuses a file that a later release wrote."""
    if found > known:
        raise UsageError(f"{file} has format {found}, but this truetail reads format {known}; upgrade truetail".strip())


def unknown(kind: str, name: str, valid: Iterable[str]) -> UsageError:
    """An error for a name that does not exist, with the nearest one that does, or all of them if none is near."""
    names = {one.lower(): one for one in valid}
    nearest = difflib.get_close_matches(name[:100].lower(), names, n=1, cutoff=_PLAUSIBLE)
    hint = f" Did you mean {names[nearest[0]]!r}?" if nearest else ""
    listed = 1 < len(names) <= 12 if nearest else 0 < len(names) <= 60
    choices = f" Choose from: {', '.join(names.values())}." if listed else ""
    return UsageError(f"unknown {kind} {name[:100]!r}.{hint}{choices}")
