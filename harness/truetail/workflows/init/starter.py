"""Writes a starter program or a subject's source, and words the commands that build and check a starter."""

import os
import shlex
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from truetail.errors import UsageError
from truetail.files import replacing
from truetail.subjects import registry
from truetail.text import plain
from truetail.workflows.init.languages import Language


def starter_of(language: Language) -> dict[str, bytes]:
    return {language.file: (files("truetail.workflows.init") / "programs" / language.file).read_bytes()}


def sources_of(name: str) -> dict[str, bytes]:
    """The files that a subject of this name offers for use in other projects, if any."""
    paths = getattr(registry.module(name), "SOURCES", ()) if name in registry.names() else ()
    return {path.name: path.read_bytes() for path in paths}


def write_new(contents: Mapping[str, bytes], folder: Path) -> str:
    """Gives the files' names for a message. If any exists, it may hold the user's own work, so none is written."""
    paths = [folder / name for name in contents]
    for path in filter(os.path.lexists, paths):
        raise UsageError(f"{path} exists and was left as it is. Move it, or name another folder with --out.")
    for path in paths:
        with replacing(path) as stream:
            stream.buffer.write(contents[path.name])
    return plain(" and ".join(map(str, paths)))


def commands(language: Language, folder: Path) -> list[str]:
    """Shell lines that work from the current folder."""
    subject = "cmd:" + shlex.join(_words(language.run, folder))
    check = ["truetail", "check", subject, *(["--hex"] if language.hexadecimal else [])]
    return [" ".join(map(_quoted, words)) for words in (_words(language.build, folder), check) if words]


def _words(template: str, folder: Path) -> list[str]:
    # The ./ keeps a program from being sought on the PATH, and a folder's name from being read as an option.
    place = str(folder) if folder.is_absolute() or folder == Path() else f"./{folder}"
    return [word.replace("{}", place) for word in template.split()]


def _quoted(word: str) -> str:
    """As shlex.quote, but easier to read where the word has quotes of its own."""
    return f'"{word}"' if "'" in word and set(word).isdisjoint('"$`\\!') else shlex.quote(word)
