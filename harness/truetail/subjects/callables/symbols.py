"""The names of the functions that a library has. This runs in the worker, and calls none of them."""

import ctypes
import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import ModuleType

_DYNAMIC_SYMBOLS = 11
"""ELF's SHT_DYNSYM. The layouts below are those of the System V ABI for 64 bits."""
_CODE = (2, 10)
"""STT_FUNC, and STT_GNU_IFUNC, which glibc uses to pick a function for the processor."""


def of(source: ModuleType | ctypes.CDLL) -> list[str]:
    return sorted(set(_of_module(source) if isinstance(source, ModuleType) else _of_c_library(source)))


def _of_module(module: ModuleType) -> Iterator[str]:
    """An object with a `cdf`, such as scipy.stats.t, stands for its methods. Lazy attributes stay unloaded."""
    for name in (name for name in dir(module) if name.isidentifier() and not name.startswith("_")):
        with suppress(Exception):  # `dir` of a proxy may raise anything
            value = vars(module).get(name, callable)
            if not isinstance(value, type) and "cdf" in (members := dir(value)):
                yield from (f"{name}.{member}" for member in members if not member.startswith("_"))
            elif callable(value) and not isinstance(value, type):
                yield name


def _of_c_library(library: ctypes.CDLL) -> Iterator[str]:
    """Those that its own file defines, if that is 64-bit ELF. The loader would also find those of libm and the like."""
    data = b""
    if hasattr(ctypes.CDLL(None), "dlinfo"):  # then the handle is a link_map, whose second field is the file's path
        data = Path(ctypes.cast(library._handle, ctypes.POINTER(ctypes.c_char_p))[1].decode()).read_bytes()
    if not data.startswith(b"\x7fELF\x02"):
        return
    start, count = struct.unpack_from("=40xQ12xH", data)
    sections = list(struct.iter_unpack("=4xI16xQQI20x", data[start : start + 64 * count]))
    for offset, size, link in (section[1:] for section in sections if section[0] == _DYNAMIC_SYMBOLS):
        for name, kind, section in struct.iter_unpack("=IBxH16x", data[offset : offset + size]):
            if section and kind % 16 in _CODE:
                place = sections[link][1] + name
                yield data[place : data.index(0, place)].decode(errors="replace")
