"""What is left when the bench is killed, or the disk fills."""

import json
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from atp_bench.errors import FullDiskError
from atp_bench.recording.mcap_file import Recording
from atp_bench.replay.replay import replay
from atp_bench.run.folder import RunFolder
from tests.system.bench import ATP, is_alive, run

needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")

KILLED_BENCH = """
import os, signal, sys, time
from pathlib import Path
from atp_bench.run.execute import execute
from atp_bench.scenario.file import plain_scenario

ends_s = []

def note(run):
    ends_s.append(time.monotonic())
    print(ends_s[-1], run.time_ms, flush=True)
    if ends_s[-1] - ends_s[0] > 1.8 and run.time_ms > 500:
        os.kill(os.getpid(), signal.SIGKILL)

execute(plain_scenario()._replace(mode=sys.argv[2]), Path(sys.argv[1]), note)
"""


@pytest.mark.parametrize("mode", ["sim", pytest.param("realtime", marks=pytest.mark.realtime)])
def test_a_killed_bench_loses_at_most_the_last_second(tmp_path, mode):
    command = [sys.executable, "-c", KILLED_BENCH, tmp_path, mode]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == -signal.SIGKILL
    cycles = [tuple(map(float, line.split())) for line in done.stdout.splitlines()]
    due_ms = max(time_ms for ended_s, time_ms in cycles if ended_s <= cycles[-1][0] - 1)
    assert max(sample[0] for _, sample in Recording(tmp_path).samples()) >= due_ms
    assert replay(tmp_path).verdict == "pass"


def run_with_room_for(file_bytes, *arguments):
    """A limit on file size fails a write as a full disk does, and needs no privilege."""
    return subprocess.run(
        [ATP, *map(str, arguments)],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes)),
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )


def assert_clear_error(done):
    assert done.returncode == 3
    assert done.stderr.splitlines()[-1].endswith(": the disk is full, or its quota is used up")
    assert "Traceback" not in done.stderr


def test_a_disk_that_is_full_from_the_start_is_no_bad_input(tmp_path):
    assert_clear_error(run_with_room_for(1000, "run", "--mode", "sim", "--out", tmp_path))


@pytest.mark.slow
def test_a_disk_that_fills_leaves_no_process_and_a_recording_that_opens(tmp_path):
    done = run_with_room_for(100_000, "soak", "--duration", "1h", "--out", tmp_path)
    assert_clear_error(done)
    assert str(tmp_path) in done.stderr
    pids = [node["pid"] for node in json.loads((tmp_path / "nodes.json").read_text()).values()]
    assert len(set(pids)) == 14
    assert not any(map(is_alive, pids))
    assert Recording(tmp_path).layouts


@needs_full_device
@pytest.mark.parametrize("mode", ["sim", pytest.param("lockstep", marks=pytest.mark.slow)])
def test_a_node_that_meets_the_full_disk_first_has_not_crashed(tmp_path, monkeypatch, mode):
    copy_build = RunFolder.copy_build

    def and_fill_a_log(folder, build):
        copy_build(folder, build)
        (folder.for_nodes.logs / "lc.jsonl").symlink_to("/dev/full")

    monkeypatch.setattr(RunFolder, "copy_build", and_fill_a_log)
    with pytest.raises(FullDiskError, match=str(tmp_path)):
        run(tmp_path, mode=mode, duration_ms=1000)


@needs_full_device
def test_output_to_a_full_disk_is_a_clear_error():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [ATP, "scenarios", "--json"],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
    assert_clear_error(done)
