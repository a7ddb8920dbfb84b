"""Installed in an empty environment, away from the checkout, truetail does its main job."""

import json
import os
import subprocess
import sys
import zipfile
from importlib.util import find_spec

import support


def call(*argv, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(argv, cwd=cwd, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel_is_whole_and_runs_in_an_empty_environment(tmp_path):
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--quiet", support.ROOT, cwd=tmp_path)
    [wheel] = tmp_path.glob("*.whl")
    members = zipfile.ZipFile(wheel).infolist()
    packages = {member.filename.split("/")[0] for member in members if ".dist-info" not in member.filename}
    assert packages == {"truetail", "truetail_implementations", "truetail_data"}
    assert sum(member.file_size for member in members if member.filename.startswith("truetail_data/")) < 10_000_000
    sources = {
        str(path.relative_to(support.ROOT / folder))
        for folder in ("harness", "implementations", "reference_data")
        for path in (support.ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert sources <= {member.filename for member in members}

    call(sys.executable, "-m", "venv", "--without-pip", "empty", cwd=tmp_path)
    python = tmp_path / "empty/bin/python"
    with_uv, with_pip = ("uv", "pip", "install", "--python", python), ("pip", "--python", python, "install")
    call(sys.executable, "-m", *(with_uv if find_spec("uv") else with_pip), "--no-compile", wheel, cwd=tmp_path)
    chosen = ("-f", "t.cdf", "-f", "bf.cdf", "-f", "welch.p", "-f", "j0", "--region", "everyday")
    assert "precise" in call(python.with_name("truetail"), "run", *chosen, cwd=tmp_path)
    results = json.loads((tmp_path / "reports/latest/report.json").read_text())["results"]
    assert {"simpson", "scipy", "r-reference", "bf-euler"} <= {result["subject"] for result in results}
