"""The blocks of the README, CONTRIBUTING.md and docs/, as tests.

tests/docs/test_pages.py runs each line of a page's `sh` blocks in order, in one scratch folder. It must exit 0, or as
its `# exits N` says. A `python` block that imports truetail runs too. A comment above a block marks it:

    <!-- file: NAME -->      it is saved in that folder
    <!-- output -->          the commands above print each of its lines
    <!-- tested by PATH -->  it is too slow for that, or needs a toolchain, and is held to PATH instead

PATH either runs the very block, which it gets from `blocks_for(__file__)`, or has each word of it in its own code.
"""

import ast
import re
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

import forking
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- (file:|tested by|output)(?: (\S+))? -->\n+)?```(\w*)\n(.*?)^```$", re.M | re.S)
PLAIN_COMMAND = re.compile(r"(truetail|python -m(?= pytest))( +([\w./:=,+-]|'[^']*')+)*( +#.*)?")
"""A line of which a shell would do nothing but split the words."""
SECONDS = 600


class Block(NamedTuple):
    mark: str
    name: str
    language: str
    body: str

    @property
    def lines(self):
        return list(filter(None, self.body.replace("\\\n", " ").splitlines()))


def blocks(page):
    return [Block(*found) for found in BLOCK.findall(page.read_text(encoding="utf-8"))]


def blocks_for(test_file):
    """The blocks that are left to this file, in order, among the files and the text that their pages show."""
    name = Path(test_file).resolve().relative_to(ROOT).as_posix()
    found = []
    for page in map(blocks, PAGES):
        if mine := [block for block in page if (block.mark, block.name) == ("tested by", name)]:
            found += [
                block
                for block in page
                if block in mine or block.mark == "file:" or (block.language, block.mark) == ("text", "")
            ]
    assert found, f"no block is marked as tested by {name}"
    return found


def run(line, cwd, fork=True):
    """Run a line of shell, hold it to its exit code, and return what it prints."""
    if fork and (plain := PLAIN_COMMAND.fullmatch(line)):
        run_forked = forking.truetail if plain[1] == "truetail" else forking.python_m
        done = run_forked(*shlex.split(line.removeprefix(plain[1]), comments=True), cwd=cwd)
    else:
        # Unlike subprocess, `timeout` ends the whole pipeline.
        argv = ["timeout", "--kill-after=10", str(SECONDS), "bash", "-o", "pipefail", "-c", line]
        done = subprocess.run(argv, cwd=cwd, input="", capture_output=True, text=True, timeout=SECONDS + 30)
    wanted = re.search(r"# exits (\d+)$", line)
    assert done.returncode == (int(wanted[1]) if wanted else 0), f"{line}\n{done.stdout}{done.stderr}"
    return done.stdout


def untested(block, path):
    """The parts of a block of commands that the test or shell script at `path` does not have."""
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        commands = [shlex.split(line, comments=True) for line in source.replace("\\\n", " ").splitlines()]
        known = [re.sub(r"^(\w+=\S* )+", "", " ".join(words)) for words in commands]
        return [line for line in block.lines if " ".join(shlex.split(line, comments=True)) not in known]
    nodes = list(ast.walk(ast.parse(source)))
    if any(isinstance(node, ast.Call) and ast.unparse(node).endswith("blocks_for(__file__)") for node in nodes):
        return []
    known = {str(node.value) for node in nodes if isinstance(node, ast.Constant)}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            known |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    # A test may run the program in its own way, and on a smaller sample.
    bare = (re.sub(r"^(truetail|python -m) |(?<=--samples) \d+|(?<=--seed) \d+", "", line) for line in block.lines)
    return [word for line in bare for word in shlex.split(line) if word not in known]
