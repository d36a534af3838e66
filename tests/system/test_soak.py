import json
import signal
import subprocess

import pytest

from atp_bench.campaign.schedule import Kind
from atp_bench.recording import rolling
from atp_bench.replay.replay import replay
from atp_bench.report.files import write_report
from atp_bench.run.execute import execute
from atp_bench.scenario.file import plain_scenario, with_events
from atp_bench.scenario.scenario import Departure
from atp_bench.soak import resources
from atp_bench.soak.attendant import SoakAttendant, SoakOptions
from tests.system.bench import ATP, atp, problems, wait_until


def soak(out, duration_ms, kinds=(), events=(), each_cycle=None):
    scenario = plain_scenario()._replace(service="shuttle", mode="sim", duration_ms=duration_ms)
    attendant = SoakAttendant(SoakOptions(kinds, 5000, 10**9))
    return execute(with_events(scenario, events), out, each_cycle, attendant=attendant)


@pytest.mark.slow
def test_a_soak_repairs_disturbs_and_measures_the_train(tmp_path):
    events = ["20s: flip end1.cpu1 settings bit 3", "20s: kill end1.cpu2 for 2s"]
    events += ["25s: pause end1.cpu2 for 1s", "80s: kill end1.cpu1", "82s: kill end2.cpu1"]
    summary = soak(tmp_path, 84_000, [Kind("repeat {link} 100% for {moment}")], events)
    figures = summary.soak
    assert problems(summary) == []
    assert figures.reboots == 1
    assert figures.faults == sum(each.action.startswith("repeat") for each in summary.faults) > 0
    assert figures.emergency_brakes == figures.brake_reaction_ms.count == 1
    assert 100 <= figures.brake_reaction_ms.max <= 500
    assert figures.takeover_ms.max <= 400
    assert figures.redundancy < 0.9 < figures.availability < 1
    assert figures.recorded_s == [(0, 84)]
    assert json.loads((tmp_path / "summary.json").read_text())["soak"]["reboots"] == 1
    assert sum(period.emergency_brakes for period in figures.periods) == 1
    assert "kill end2.cpu1" in write_report(tmp_path).read_text()


@pytest.mark.slow
def test_a_soak_of_two_trains_repairs_the_second_and_measures_the_headway(tmp_path):
    scenario = plain_scenario()._replace(project="metro", mode="sim", duration_ms=150_000)
    scenario = scenario._replace(trains=(Departure("circle"), Departure("other_circle", 0)))
    scenario = with_events(scenario, ["20s: flip t2.end1.cpu1 settings bit 3"])
    summary = execute(scenario, tmp_path, attendant=SoakAttendant(SoakOptions((), 5000, 10**9)))
    assert problems(summary) == []
    assert summary.soak.reboots == 1
    assert summary.faults[-1].action == "t2.reboot end1"
    assert 20 < summary.soak.headway_s.least < 100
    assert "Least headway" in write_report(tmp_path).read_text()


def test_a_leak_fails_the_soak_and_its_segments_replay_as_one(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "SHORTEST_JUDGED_S", 10)
    monkeypatch.setattr(rolling, "SEGMENT_MS", 7000)
    leaked = []

    def leak_a_file(run):
        if run.time_ms % 1000 == 0:
            leaked.append((run.folder.path / "nodes.json").open())

    summary = soak(tmp_path, 20_000, each_cycle=leak_a_file)
    for file in leaked:
        file.close()
    assert summary.verdict == "fail"
    assert ("bench", "open_files", 10) in [
        (leak.process, leak.resource, leak.growth) for leak in summary.soak.leaks
    ]
    assert {check.what for check in problems(summary)} == {"no leak in bench"}
    assert len(list(tmp_path.glob("earlier/*.mcap"))) == 2
    assert all(cpu.cycles >= 200 and not cpu.difference for cpu in replay(tmp_path).cpus)


@pytest.mark.slow
def test_ctrl_c_reports_every_process_so_far(tmp_path):
    command = [ATP, "soak", "--duration", "8h", "--out", str(tmp_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as bench:
        try:
            log = tmp_path / "logs" / "train.jsonl"
            wait_until(lambda: log.exists() and '"automatic"' in log.read_text(), patience_s=600)
            bench.send_signal(signal.SIGINT)
            report = bench.communicate(timeout=60)[0]
        finally:
            bench.kill()
    assert bench.returncode == 130
    assert all(word in report for word in ("INTERRUPTED", "Availability", "end2.viom"))
    processes = json.loads((tmp_path / "summary.json").read_text())["soak"]["processes"]
    assert len(processes) == 15
    assert all(
        each[0]["memory_mb"] > 5 and each[0]["open_files"] > 3 for each in processes.values()
    )


def test_a_service_that_ends_is_refused_before_anything_is_written(tmp_path):
    done = atp("soak", "--duration", "1h", "--service", "all_stations", "--out", tmp_path / "out")
    assert done.returncode == 2
    assert "repeats = true" in done.stderr
    assert not (tmp_path / "out").exists()
