"""The commands and links in the docs work. tests/pages.py says how to mark a block."""

import re
import shlex
import sys

import click
import pytest

import pages
from support import ROOT
from truetail.cli import truetail
from truetail.model.catalogue import catalogue

each_page = pytest.mark.parametrize("page", pages.PAGES, ids=lambda page: page.name)


@each_page
def test_commands(page, tmp_path):
    output = ""
    for block in pages.blocks(page):
        if block.mark == "tested by":
            assert pages.untested(block, ROOT / block.name) == [], f"{block.name} does not test:\n{block.body}"
        elif block.mark == "output":
            assert [line for line in block.lines if line not in output.splitlines()] == [], output
        elif block.mark == "file:":
            (tmp_path / block.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / block.name).write_text(block.body, encoding="utf-8")
        elif block.language == "sh":
            output = "".join(pages.run(line, tmp_path, fork=page.name != "README.md") for line in block.lines)
        elif block.language == "python" and "import truetail" in block.body:
            output = pages.run(shlex.join([sys.executable, "-c", block.body]), tmp_path)


def prose(page):
    return pages.BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    return {
        re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.+)", prose(page))
    }


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    assert page.name == "README.md" or f"({page.relative_to(ROOT).as_posix()})" in prose(ROOT / "README.md")


TEST = '''"""Not benchmarks.other."""
from benchmarks import scale
def test(cli):
    cli("check", "as63", "--digits", 9, "--samples", 10)  # --strict
'''
SCRIPT = "QUICK=1 make test\n# make report\n"


@pytest.mark.parametrize(
    ("name", "source", "line", "lacking"),
    [
        ("test.py", TEST, "python -m benchmarks.scale", []),
        ("test.py", TEST, "python -m benchmarks.other", ["benchmarks.other"]),
        ("test.py", TEST, "truetail check as63 --digits 9 --samples 5000", []),
        ("test.py", TEST, "truetail check cephes --digits 14 --strict", ["cephes", "14", "--strict"]),
        ("test.py", TEST, "truetail check as63  # exits 1", ["#", "exits", "1"]),
        ("test.py", "BLOCKS = pages.blocks_for(__file__)", "truetail list", []),
        ("test.py", "# pages.blocks_for(__file__)", "truetail list", ["list"]),
        ("run", SCRIPT, "make test  # all of them", []),
        ("run", SCRIPT, "make report", ["make report"]),
    ],
)
def test_a_block_is_held_to_the_file_that_it_names(tmp_path, name, source, line, lacking):
    (tmp_path / name).write_text(source)
    assert pages.untested(pages.Block("tested by", name, "sh", line), tmp_path / name) == lacking


def commands(group=truetail, prefix=""):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield prefix + name, command
        if isinstance(command, click.Group):
            yield from commands(command, f"{name} ")


def test_the_manual_has_every_command_and_flag_and_no_other():
    manual = "\n".join(page.read_text() for page in pages.PAGES)
    flags = {flag for _, command in commands() for option in command.params for flag in option.opts if flag[:2] == "--"}
    assert [flag for flag in sorted(flags) if not re.search(rf"{flag}(?![\w-])", manual)] == []
    table = (ROOT / "docs/commands.md").read_text().partition("```")[0]
    assert set(re.findall(r"(?:^\| \[?|`, )`(\w+)", table, re.M)) == set(truetail.list_commands(None))
    prose = set(re.findall(r"(?<=`)--[a-z][\w-]*", (ROOT / "docs/commands.md").read_text()))
    assert prose <= {*flags, "--help", "--version"}


def test_the_list_of_functions_is_that_of_the_code():
    distributions, others, *_ = (ROOT / "docs/functions.md").read_text().split("\n## ")[1:]
    listed = {}
    for prefix, more, about in re.findall(r"^\| `(\w+\.)` \|([^|]*)\|(.*)", distributions, re.M):
        density, x, p = ("pmf", "k", "q") if "discrete" in about else ("pdf", "x", "p")
        usual = [] if "only" in about else [density, f"log{density}", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"]
        for name in usual + re.findall(r"`(\w+)`", about):
            listed[prefix + name] = (p if name in ("ppf", "isf") else x, *more.strip(" `").split())
    for names, arguments in re.findall(r"^\| (`.*?`) \| `(.*?)` \|", others, re.M):
        listed |= dict.fromkeys(re.findall(r"`(.*?)`", names), tuple(arguments.split()))
    assert listed == {name: function.argument_names for name, function in catalogue().items()}
