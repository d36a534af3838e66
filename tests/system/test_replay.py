import json
import shutil

import pytest

from atp_bench.errors import InputError
from atp_bench.recording.mcap_file import Recorder, Recording
from atp_bench.replay.replay import replay
from cpu_emul.cpu import node, probe
from cpu_emul.cpu.journal import Page
from cpu_emul.node import Outgoing
from net import codec
from net.records import replace, values_of
from tests.system.bench import atp, run, sample_of

EVENTS = [
    "1500ms: flip end1.cpu1.teeth_counter bit 7",
    "2s: reboot end1",
    "2s: drift end2.cpu1 clock by 1%",
    "3500ms: load end2.cpu2 with flipped byte 100",
]


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recorded")
    run(folder, events=EVENTS, duration_ms=4000)
    return folder


def rewritten(recorded, folder, change):
    """A copy in which `change` has had its way with each page of end2.cpu1. None loses one."""
    recording = Recording(recorded)
    recorder = Recorder(folder, recording.layouts)
    for name, values, packed in recording.journalled_samples():
        if name == "end2.cpu1" and packed:
            page = change(codec.unpack(Page, packed))
            packed = page and codec.pack(page)
        if packed is not None:
            sample = sample_of(name, values)
            recorder.sample(name, replace(sample, journal=packed) if packed else sample)
    recorder.close()
    return {cpu.node: cpu for cpu in replay(folder).cpus}


def on_page_10(change_entry):
    def change(page):
        entries = tuple(map(change_entry, page.entries))
        return replace(page, entries=entries) if page.number == 10 else page

    return change


def test_every_cycle_comes_out_the_same_from_the_recording_alone(recorded, tmp_path):
    shutil.copy(recorded / "recording.mcap", tmp_path)
    done = atp("replay", tmp_path, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["verdict"]) == (0, "pass")
    shown = [name for name, _ in Recording(recorded).samples()]
    assert [(cpu["cycles"], cpu["power_ups"]) for cpu in result["cpus"]] == [
        (shown.count(cpu["node"]), 2 if cpu["node"].startswith("end1") else 1)
        for cpu in result["cpus"]
    ]
    assert min(cpu["cycles"] for cpu in result["cpus"]) >= 39


@pytest.mark.parametrize(
    "mode",
    [
        pytest.param("lockstep", marks=pytest.mark.slow),
        pytest.param("realtime", marks=pytest.mark.realtime),
    ],
)
def test_a_run_of_fourteen_processes_is_replayed(tmp_path, mode):
    run(tmp_path, events=EVENTS[:1], mode=mode, duration_ms=3000)
    result = replay(tmp_path)
    assert result.verdict == "pass"
    assert all(cpu.cycles and not cpu.skipped_cycles for cpu in result.cpus)


def test_changed_software_is_caught_at_its_first_cycle_and_variable(recorded, monkeypatch):
    honest = node.cycle_sample

    def miscounting(idle, cycling, *rest):
        if idle.time_ms == 1200:
            probe.flip(cycling, "teeth_counter", 3)
        return honest(idle, cycling, *rest)

    monkeypatch.setattr(node, "cycle_sample", miscounting)
    result = replay(recorded)
    assert result.verdict == "fail"
    for found in (cpu.difference for cpu in result.cpus):
        assert (found.time_s, found.cycle, found.signal) == (1.2, 12, "teeth_counter")
        assert found.recorded ^ found.replayed == 8


def test_one_bit_of_one_frame_is_named_on_the_terminal(recorded, tmp_path):
    def with_a_bit_inverted(entry):
        sent = (
            Outgoing(to, frame[:-1] + bytes([frame[-1] ^ (to == "end2.cpu2")]))
            for to, frame in map(values_of, entry.sent)
        )
        return replace(entry, sent=tuple(sent))

    cpus = rewritten(recorded, tmp_path, on_page_10(with_a_bit_inverted))
    assert [name for name, cpu in cpus.items() if cpu.difference] == ["end2.cpu1"]
    assert cpus["end2.cpu1"].cycles == 10
    done = atp("replay", tmp_path)
    assert done.returncode == 1
    assert "CycleInputs to end2.cpu2 differs" in done.stdout


@pytest.mark.parametrize(
    ("changes", "signal"),
    [({"stored": (b"here",)}, "stored memory"), ({"wake_ms": 7}, "next deadline")],
)
def test_the_outputs_that_are_no_frames_are_compared_too(recorded, tmp_path, changes, signal):
    cpus = rewritten(recorded, tmp_path, on_page_10(lambda entry: replace(entry, **changes)))
    assert cpus["end2.cpu1"].difference.signal == signal


def test_a_lost_page_is_a_gap_and_no_difference(recorded, tmp_path):
    cpus = rewritten(recorded, tmp_path, lambda page: None if page.number == 10 else page)
    cpu = cpus["end2.cpu1"]
    assert (cpu.cycles, cpu.difference) == (10, None)
    assert cpu.skipped_cycles >= 28


def test_a_recording_with_nothing_to_replay_does_not_pass(recorded, tmp_path):
    recording = Recording(recorded)
    recorder = Recorder(tmp_path, recording.layouts)
    row = next(row for name, row in recording.samples() if name == "train")
    recorder.sample("train", sample_of("train", row))
    recorder.close()
    with pytest.raises(InputError, match="holds no CPU's inputs"):
        replay(tmp_path)
