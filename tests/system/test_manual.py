"""Runs the commands of the README and the tutorial, as they are written there."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.system.bench import ATP

ROOT = Path(__file__).parents[2]
LEFT_TO = {
    "scripts/atp run": "tests/system/test_scenarios.py",
    "scripts/atp run --watch": "tests/system/test_watch.py",
    "scripts/test": ".ci/run",
    "scripts/integration": "tests/deployment/test_containers.py",
}
"""The commands that take minutes or never end, and what runs each."""
TRACK = {
    "metadata": {},
    "stops": {"unit": "m", "values": [0, 900]},
    "speed limits": {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 60]]},
}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def commands(block):
    return [line.partition(" #")[0].strip() for line in block.splitlines()]


def output_of(command, folder):
    path = os.pathsep.join([str(Path(ATP).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


@pytest.fixture
def folder(tmp_path):
    """Stands for a checkout that is set up, with the track file that the reader brings."""
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts/atp").symlink_to(ATP)
    (tmp_path / "TRACK.json").write_text(json.dumps(TRACK))
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_each_command_succeeds_and_prints_what_the_page_shows(page, folder):
    """A block that starts with a file's name in a comment is saved as that file."""
    outputs = []
    for language, block in blocks(page):
        if language == "sh":
            outputs += [output_of(each, folder) for each in commands(block) if each not in LEFT_TO]
        elif language == "text":
            assert block.strip() in outputs[-1]
        elif name := re.match(r"# (\S+)\n", block):
            (folder / name[1]).write_text(block)
    assert outputs


@pytest.mark.slow
def test_the_example_of_the_api_passes(tmp_path):
    ((_, example),) = blocks("docs/api.md")
    names = {}
    exec(example, names)
    names["test_losing_a_viom_brakes_the_train"](tmp_path)


def test_each_command_that_is_left_out_is_in_the_readme_and_has_its_runner():
    shown = {each for _, block in blocks("README.md") for each in commands(block)}
    assert set(LEFT_TO) <= shown
    assert all((ROOT / runner).is_file() for runner in LEFT_TO.values())
