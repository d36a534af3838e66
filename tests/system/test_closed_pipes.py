"""A reader that has left, such as `head`, never changes an exit status."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.system.bench import ATP, run

RUN = ("run", "--project", "demo", "--mode", "sim", "--duration", "1s", "--event", "0s: kill lc")
NEVER_FIRES = ("--event", "9s: heal")


def status_unread(*command, unbuffered="", **environment):
    """Both standard output and standard error are a pipe that is closed from the start."""
    reading, writing = os.pipe()
    os.close(reading)
    environment = os.environ | environment | {"PYTHONUNBUFFERED": unbuffered}
    with os.fdopen(writing, "wb") as pipe:
        done = subprocess.run(command, stdout=pipe, stderr=pipe, env=environment, timeout=120)
    return done.returncode


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "unbuffered", "status"),
    [(("--json", *NEVER_FIRES), "", 1), (NEVER_FIRES, "1", 1), ((), "", 0), (("--json",), "1", 0)],
)
def test_a_run_keeps_its_verdict_and_completes_its_folder(tmp_path, options, unbuffered, status):
    assert status_unread(ATP, *RUN, *options, "--out", tmp_path, unbuffered=unbuffered) == status
    assert {"summary.json", "report.html", "junit.xml"} < {each.name for each in tmp_path.iterdir()}


def test_an_export_that_overflows_every_buffer_succeeds(tmp_path):
    run(tmp_path, duration_ms=2000)
    assert status_unread(ATP, "export", tmp_path, "--signals", "*") == 0


@pytest.mark.parametrize(
    ("arguments", "status"), [(["--help"], 0), (["rnu"], 2), (["explain", "nowhere"], 2)]
)
def test_help_and_errors_keep_their_status(arguments, status):
    assert status_unread(ATP, *arguments) == status


def test_streams_that_were_never_open_are_no_error():
    assert subprocess.run(["sh", "-c", '"$0" scenarios >&- 2>&-', ATP]).returncode == 0


def test_the_integration_script_keeps_its_status(tmp_path):
    """A `docker` that always fails stands for a host with no engine."""
    (tmp_path / "docker").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "docker").chmod(0o755)
    script = Path(__file__).parents[2] / "scripts/integration"
    assert status_unread(script, PATH=f"{tmp_path}:{os.environ['PATH']}") == 3
