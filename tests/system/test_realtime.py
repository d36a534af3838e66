"""Signals from outside, on the host's clock. Times are judged on the run's own record."""

import json
import os
import signal

import pytest

from atp_bench.errors import InputError
from tests.system.bench import running, signal_rows, wait_until

pytestmark = pytest.mark.realtime
each_signal = pytest.mark.parametrize(
    "number", [signal.SIGKILL, signal.SIGSTOP], ids=["kill", "stop"]
)


def last_value(folder, name):
    try:
        return signal_rows(folder, name)[-1][name]
    except InputError:
        return ""


def run_and_lose(folder, number, *cpus):
    """The CPUs are lost one by one, once the train runs under both cores' protection."""
    with running(folder, "--project", "demo", "--mode", "realtime") as (bench, pids):
        wait_until(lambda: last_value(folder, "train.automatic") == "1")
        for cpu in cpus:
            os.kill(pids[cpu], number)
            wait_until(lambda cpu=cpu: last_value(folder, f"{cpu}.alive") == "0")
        end_s = float(signal_rows(folder, "train.alive")[-1]["time_s"]) + 3
        wait_until(lambda: float(signal_rows(folder, "train.alive")[-1]["time_s"]) > end_s)
        bench.send_signal(signal.SIGINT)
        summary = json.loads(bench.communicate(timeout=60)[0])
    if summary["host_stalls"]:
        pytest.skip(f"the host stalled, which may brake the train: {summary['host_stalls']}")
    verb = "kill" if number == signal.SIGKILL else "pause"
    assert [fault["action"] for fault in summary["faults"]] == [f"{verb} {cpu}" for cpu in cpus]
    assert summary["violations"] == []
    return summary


@each_signal
def test_the_loss_of_one_cpu_does_not_brake_the_train(tmp_path, number):
    assert run_and_lose(tmp_path, number, "end1.cpu1")["emergency_brakes"] == []
    assert last_value(tmp_path, "end1.viom.followed_core") == "2"
    assert float(last_value(tmp_path, "train.speed_kmh")) > 20


@each_signal
def test_the_loss_of_a_cpu_at_each_end_brakes_it_within_500_ms(tmp_path, number):
    (brake,) = run_and_lose(tmp_path, number, "end1.cpu2", "end2.cpu1")["emergency_brakes"]
    rows = signal_rows(tmp_path, "end2.cpu1.vital_time")
    last_cycle = max(int(row["end2.cpu1.vital_time"] or 0) for row in rows)
    last_s = next(
        float(row["time_s"]) for row in rows if row["end2.cpu1.vital_time"] == str(last_cycle)
    )
    assert brake["causes"] == ["no_valid_order"]
    assert 0 < round(brake["time_s"] - last_s, 3) <= 0.5
